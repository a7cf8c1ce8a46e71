"""What all spellers share: a keyboard and a selector, with rest, resumption and the end by brain signal alone."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from bbci_online.dsp.statistics import bits_per_decision
from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.errors import BbciError
from bbci_online.tasks.base import Context, Control, Event, Phase, Snapshot, Task, TaskSettings
from bbci_online.tasks.scoring import Score, Spelling
from bbci_online.tasks.spelling.attention import Challenge, IdleWatch
from bbci_online.tasks.spelling.keyboards import Keyboard
from bbci_online.tasks.spelling.language import LanguageModel, language_model
from bbci_online.tasks.spelling.selectors import Choice, Selector, SideSelector
from bbci_online.tasks.spelling.symbols import FINISH, REST, Groups, Language, agreeing, characters, plain
from bbci_online.tasks.steering import Steering

Mode = Literal["spelling", "checking", "resting", "finishing"]
_WAKING_CHOICES, _CONFIRMING_CHOICES = 8, 4
# Whoever wakes up sooner was not idle after all, and keeps what they typed.
_RETRACT_AFTER_S = 60.0
_UNATTENDED_S, _UNATTENDED_S_PER_CHARACTER = 600, 120
_MOST_CHARACTERS = 120


class SpellerSettings(TaskSettings):
    text: str | None = Field(None, max_length=10_000)
    language: Language | None = None
    words: tuple[str, ...] = Field((), max_length=20_000)
    publish_text: bool = False
    hold_s: float = Field(ge=0, le=60)
    speed: float = Field(gt=0, le=25)
    timeout_s: float = Field(ge=0.5, le=600)
    result_s: float = Field(ge=0, le=60)
    idle_limit: float = Field(ge=0)


@dataclass(frozen=True)
class Arrow:
    angle: float
    length: float
    turning: bool
    sectors_per_s: float


@dataclass(frozen=True, kw_only=True)
class SpellerSnapshot(Snapshot):
    mode: Mode
    text: str
    goal: str | None
    sides: tuple[str, str]
    """The classes that steer left and right."""
    groups: Groups
    likelihoods: dict[str, float]
    chosen: int | None
    active: bool
    position: float
    arrow: Arrow | None
    prompt: int
    passed: tuple[int, int]
    """Unless spelling: the side asked for, and how many of how many prompts were followed."""


class Speller(Task):
    """It never adapts the bias, since its choices need not be balanced."""

    def __init__(self, settings: SpellerSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._steering, self._written_goal = Steering(context.classes), " ".join((settings.text or "").split())
        self._goal = plain(self._written_goal) or None
        words = tuple(plain(" ".join(settings.words)).split())
        language = settings.language or ("de" if set(self._goal or "") & set("äöüß") else "en")
        alphabet = characters(language, "".join([self._goal or "", *words]))
        if len(alphabet) > _MOST_CHARACTERS or not alphabet.isprintable():
            raise BbciError(
                f"The text and the word list may use {_MOST_CHARACTERS} printable characters. Simplify them."
            )
        self.keyboard = self.make_keyboard(language_model(language, alphabet, words))
        self._sides = SideSelector(settings.hold_s, settings.speed, settings.timeout_s)
        self._selector: Selector = self._sides
        self._watch, self._challenge = IdleWatch(settings.idle_limit), Challenge(0, 0)
        self._mode: Mode = "spelling"
        self._result_steps, self._waiting = to_steps(settings.result_s), to_steps(settings.ready_s)
        self._steps = self._rest_steps = self._attempts = self._choices = 0
        self._retract_at_step: int | None = None
        self._shown: tuple[Groups, dict[str, float], int | None] = ((), {}, None)
        patience_s = _UNATTENDED_S + _UNATTENDED_S_PER_CHARACTER * len(self._goal or "")
        self._last_step = to_steps(patience_s) if context.unattended else math.inf

    @abstractmethod
    def make_keyboard(self, model: LanguageModel) -> Keyboard: ...

    @property
    def _selecting(self) -> Selector:
        return self._selector if self._mode == "spelling" else self._sides

    def begin_choice(self) -> None:
        self._selecting.restart()

    def way_of(self, choice: Choice) -> int:
        """What a stuck signal would repeat."""
        return choice.group or 0

    def arrow(self) -> Arrow | None:
        return None

    def step(self, control: Control) -> list[Event]:
        if self.done:
            return []
        self._steps += bool(self._attempts)
        self._rest_steps += self._mode == "resting"
        before, events = self.keyboard.text, []
        if self._steps == self._retract_at_step:
            self.keyboard.restore(self._watch.trusted_text)
        if self._steps >= self._last_step:
            self.phase = Phase.DONE
        elif self.phase is not Phase.TRIAL:
            self._waiting -= 1
            if self._waiting <= 0:
                self.phase, self._attempts = Phase.TRIAL, self._attempts + 1
                self._shown = self.keyboard.groups, self.keyboard.likelihoods(), None
                self.begin_choice()
        elif choice := self._selecting.step(self._steering.rightward(control)):
            self.phase, self._waiting, self._shown = Phase.AFTER, self._result_steps, (*self._shown[:2], choice.group)
            self._choices += choice.group is not None
            events = self._spell(choice) if self._mode == "spelling" else self._answer(choice)
        return events + [Event("spelled", text=self._text())] * (self.keyboard.text != before)

    def _spell(self, choice: Choice) -> list[Event]:
        before = self.keyboard.text
        if self._watch.is_idle(choice, self.way_of(choice), before):
            return self._switch("checking")
        if choice.group is None:
            return []
        symbol, events = self.keyboard.choose(choice.group), [Event("decision")]
        if self.keyboard.text == self._goal:
            self.phase = Phase.DONE
        elif symbol in (REST, FINISH):
            events += self._switch("resting" if symbol == REST else "finishing")
        elif self.keyboard.text != before and self._watch.is_stuck():
            events += self._switch("checking")
        return events

    def _answer(self, choice: Choice) -> list[Event]:
        met = self._challenge.answer(choice.group)
        if met and self._mode == "finishing":
            self.phase = Phase.DONE
        elif met is False and self._mode == "checking":
            return self._switch("resting")
        elif met is not None:
            self._retract_at_step = None
            self._watch.trust(self.keyboard.text)
            return self._switch("spelling")
        return []

    def _switch(self, mode: Mode) -> list[Event]:
        self._mode, self._shown = mode, (self.keyboard.groups, {}, None)
        self._challenge = Challenge(_WAKING_CHOICES) if mode == "resting" else Challenge(_CONFIRMING_CHOICES, 1)
        if mode == "checking":
            self._retract_at_step = self._steps + to_steps(_RETRACT_AFTER_S)
        return [Event(mode)]

    def interrupt(self) -> list[Event]:
        if self.phase is Phase.TRIAL:
            self.phase, self._waiting = Phase.READY, to_steps(2)
        return []

    def _text(self) -> str:
        """What agrees with the text to copy takes on its capitals."""
        text = self.keyboard.text
        same = agreeing(text, self._goal) if self._goal and len(self._goal) == len(self._written_goal) else 0
        return self._written_goal[:same] + text[same:]

    def snapshot(self) -> SpellerSnapshot:
        groups, likelihoods, chosen = self._shown
        return SpellerSnapshot(
            phase=self.phase,
            trial=self._attempts,
            countdown_s=max(0, self._waiting) * STEP_S,
            mode=self._mode,
            text=self.keyboard.text,
            goal=self._goal,
            sides=(self._steering.left, self._steering.right),
            groups=groups,
            likelihoods=likelihoods,
            chosen=chosen,
            active=self._selecting.active,
            position=self._sides.position,
            arrow=self.arrow() if self._mode == "spelling" else None,
            prompt=self._challenge.prompt,
            passed=(self._challenge.passed, self._challenge.length),
        )

    def score(self) -> Score:
        """Where nobody knows what was meant, all letters count, and there is no accuracy."""
        text, decisions, minutes = self.keyboard.text, self.keyboard.decisions, max(1, self._steps) * STEP_S / 60
        meant = self._goal or self.context.intended_text
        goal = meant or text
        correct, hits = agreeing(text, goal), sum(decision.leads_to(goal) for decision in decisions)
        accuracy = hits / len(decisions) if decisions else 0.0
        spelling = Spelling(
            text=self._text(),
            decisions=self._choices,
            letters_per_min=correct / minutes,
            decisions_per_character=self._choices / correct if correct else None,
            rest_s=round(self._rest_steps * STEP_S, 2),
        )
        duration_s = round(self._steps * STEP_S, 2)
        if meant is None:
            return Score(task=self.name, trials=len(decisions), duration_s=duration_s, spelling=spelling)
        return Score(
            task=self.name,
            trials=len(decisions),
            duration_s=duration_s,
            accuracy=accuracy,
            itr_bits_per_min=bits_per_decision(accuracy, len(self.keyboard.groups)) * len(decisions) / minutes,
            hits=hits,
            spelling=spelling,
        )
