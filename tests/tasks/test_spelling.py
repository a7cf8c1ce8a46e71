from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbci_online.session.paradigms import load_task
from bbci_online.simulation.mind import Mind
from bbci_online.tasks.base import Context
from bbci_online.tasks.registry import TASKS
from bbci_online.tasks.spelling.keyboards import Hexagons, SplitTree
from bbci_online.tasks.spelling.language import language_model
from bbci_online.tasks.spelling.posterior import Posterior
from bbci_online.tasks.spelling.symbols import FINISH, REST, aim, characters, wanted
from tools.simulated import score, unrecorded

SPELLERS = ("bayes-speller", "typewriter", "hex-o-spell")
KEYBOARDS = (partial(Posterior, accuracy=0.9, certainty=0.7), SplitTree, Hexagons)
ALPHABET = characters("de", "é")
QUICK = {"hold_s": 0, "speed": 25, "result_s": 0, "ready_s": 0}


def probability(model, text, character):
    return model.next_character(text)[model.characters.index(character)]


@pytest.mark.parametrize("make", KEYBOARDS)
@settings(max_examples=30)
@given(goal=st.text(ALPHABET, min_size=1, max_size=6), errors=st.lists(st.integers(0, 5), max_size=25))
def test_any_text_can_be_reached_after_any_errors(make, goal, errors):
    keyboard = make(language_model("de", ALPHABET, ()))
    for error in errors:
        keyboard.choose(error % len(keyboard.groups))
    for _ in range(2000):
        if keyboard.text == goal:
            return
        keyboard.choose(aim(keyboard.groups, wanted(keyboard.text, goal)))
    pytest.fail(f"stuck at {keyboard.text!r}")


def test_the_language_models_know_their_language_and_the_personal_words():
    english, german = language_model("en", characters("en"), ()), language_model("de", ALPHABET, ())
    assert probability(english, "thank yo", "u") > 0.8
    assert probability(german, "natürlic", "h") > 0.9
    assert probability(german, "stra", "ß") > 0.03
    assert probability(language_model("en", characters("en"), ("xiaoqing",)), "xiao", "q") > 20 * probability(
        english, "xiao", "q"
    )
    assert english.next_character("zzqx7").min() > 0


@pytest.mark.parametrize("name", SPELLERS)
def test_an_erring_participant_copies_a_text(name):
    result = score(unrecorded("accuracy=0.9", 0), name, text="Grüße, José 7!")
    assert result.spelling.text == "Grüße, José 7!"
    assert result.spelling.letters_per_min == pytest.approx(14 * 60 / result.duration_s)
    assert result.accuracy < 1


@pytest.mark.parametrize("name", SPELLERS)
def test_free_spelling_is_finished_by_brain_signal(name):
    experiment = unrecorded("accuracy=0.95", 1)
    assert score(experiment, name).spelling.text == "hello world"
    assert experiment.runs[0].score.duration_s < 590


def test_the_bayes_speller_needs_under_half_the_typewriters_decisions():
    text = "the children are playing outside and dinner will be ready soon"
    bayes, tree = (
        score(unrecorded("accuracy=0.9", 0), name, text=text, **QUICK).spelling.decisions for name in SPELLERS[:2]
    )
    assert bayes < min(tree / 2, 5.5 * len(text))


def test_it_learns_the_true_accuracy():
    keyboard, rng = Posterior(language_model("en", characters("en"), ()), 0.99, 0.7), np.random.default_rng(0)
    while keyboard.text != (goal := "what time is it over there in the city"):
        keyboard.choose(aim(keyboard.groups, wanted(keyboard.text, goal)) ^ (rng.random() > 0.78))
    assert keyboard.accuracy == pytest.approx(0.78, abs=0.07)


@pytest.mark.parametrize("name", SPELLERS)
@pytest.mark.parametrize(("bias", "spread"), [(0, 0.4), (1.5, 0.3), (-1.5, 0.3)])
def test_nothing_is_typed_while_idle(name, bias, spread):
    task = TASKS[name](load_task(name), Context())
    for value in np.repeat(np.random.default_rng(0).normal(bias, spread, 600), 20):
        task.step([value])
    assert not task.done
    assert len(task.score().spelling.text) <= 1


@pytest.mark.parametrize("name", SPELLERS)
def test_rest_and_resume_need_no_key(name, monkeypatch):
    task, mind, modes = TASKS[name](load_task(name), Context()), Mind(0), []
    plan = lambda text, goal: "a" if not text else FINISH if "resting" in modes else REST  # noqa: E731
    monkeypatch.setattr("bbci_online.simulation.mind.wanted", plan)
    for _ in range(20_000):
        control = {"left": -1.25, "right": 1.25, None: 0}[mind.intent(task.snapshot()).imagine]
        modes += [event.label for event in task.step([control]) if event.label not in ("decision", "spelled")]
    assert modes == ["resting", "spelling", "finishing"]
    assert (task.done, task.score().spelling.text) == (True, "a")
