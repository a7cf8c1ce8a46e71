"""Simulated EEG that follows an intent."""

from collections import deque

import numpy as np
from scipy import signal

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.eeg.markers import Marker
from bbci_online.eeg.stream import StreamDescription
from bbci_online.simulation import head
from bbci_online.simulation.background import SFREQ, Background, ColouredNoise, rhythms
from bbci_online.simulation.fingers import Fingers
from bbci_online.simulation.mind import Intent
from bbci_online.simulation.users import User
from bbci_online.tasks.rest import EYES_CLOSED

SAMPLES_PER_STEP = round(SFREQ * STEP_S)
# Each limb's rhythms come from the opposite hemisphere; the foot's from the midline.
LIMBS = {"left": "C4", "right": "C3", "foot": "Cz"}
_LIMB_STRENGTH = np.array([1.0, 1.0, 0.7])
_MU_HZ, _BETA_HZ, _ALPHA_HZ = (9.5, 13.0), (19.0, 25.0), (8.5, 11.0)
_BETA_SHARE, _ALPHA_UV = 0.5, 12.0
_REACTION_S = (0.25, 0.45)
_SETTLING_S = 0.2
_EFFORT_SPREAD, _DRIFT_SPREAD = 0.2, 0.12
# With feedback a lapse shows on the screen, and is noticed after about this long.
_NOTICING_S = 1.0
# Feedback is more exciting than calibration: the left hemisphere's rhythms and the visual alpha weaken.
_FEEDBACK_GAIN, _FEEDBACK_ALPHA_GAIN = np.array([1.0, 0.8, 0.9]), 0.6
_CLOSED_EYES_ALPHA_GAIN = 2.5
_BLOCK_STEPS = 100


def describe(name: str) -> StreamDescription:
    return StreamDescription(name, SFREQ, head.CHANNELS, "simulation")


class Brain:
    """Gives 40 ms of EEG at a time. The same seed and intents give the same EEG."""

    def __init__(self, user: User, seed: int | None = None) -> None:
        self._user = user
        noise, self._behaviour, fingers = np.random.default_rng(seed).spawn(3)
        self._fingers = Fingers(user, fingers)
        self._background = Background(noise)
        self._mu, self._beta = rhythms(_MU_HZ, len(LIMBS), noise), rhythms(_BETA_HZ, len(LIMBS), noise)
        self._alpha = rhythms(_ALPHA_HZ, 2, noise)
        self._drift = ColouredNoise(signal.butter(2, 0.1, fs=SFREQ, output="sos"), len(LIMBS), noise)
        self._motor_fields = np.array([head.under(site) for site in LIMBS.values()])
        self._visual_fields = _ALPHA_UV * np.array([head.under(site) for site in ("PO3", "PO4")])
        self._intent = Intent()
        self._plan: deque[tuple[int, np.ndarray]] = deque()
        self._aim, self._gain = np.ones(len(LIMBS)), np.ones(len(LIMBS))
        self._blocks: deque[tuple[np.ndarray, np.ndarray, np.ndarray]] = deque()
        self.steps = 0

    def intend(self, intent: Intent, seen_at_step: int | None = None) -> None:
        """Acts a human reaction time after the screen changed."""
        if intent == self._intent:
            return
        self._intent, rng = intent, self._behaviour
        due = (self.steps if seen_at_step is None else seen_at_step) + to_steps(rng.uniform(*_REACTION_S))
        while self._plan and self._plan[-1][0] >= due:
            self._plan.pop()
        idle = _FEEDBACK_GAIN if intent.has_feedback else np.ones(len(LIMBS))
        depth = np.clip(self._user.desynchronisation * rng.normal(1, _EFFORT_SPREAD), 0, 0.9)
        imagining = idle * (1 - depth * np.array([limb == intent.imagine for limb in LIMBS]))
        lapses = rng.random() < self._user.lapse_rate
        self._plan.append((due, idle if lapses else imagining))
        if lapses and intent.has_feedback:
            self._plan.append((due + to_steps(_NOTICING_S), imagining))

    def step(self) -> tuple[np.ndarray, list[Marker]]:
        """(samples, channels) in microvolts, and the key presses among them."""
        while self._plan and self._plan[0][0] <= self.steps:
            self._aim = self._plan.popleft()[1]
        if not self._blocks:
            self._make_blocks()
        background, motor, visual = self._blocks.popleft()
        self._gain += (self._aim - self._gain) * STEP_S / _SETTLING_S
        alpha_gain = _FEEDBACK_ALPHA_GAIN if self._intent.has_feedback else 1.0
        alpha_gain *= _CLOSED_EYES_ALPHA_GAIN if self._intent.imagine == EYES_CLOSED else 1.0
        samples = background + (motor * self._gain) @ self._motor_fields + alpha_gain * visual
        presses = self._fingers.add_to(samples, self.steps * SAMPLES_PER_STEP, self._intent.taps_per_min)
        self.steps += 1
        return samples.astype(np.float32), presses

    def _make_blocks(self) -> None:
        size = _BLOCK_STEPS * SAMPLES_PER_STEP
        amplitude = self._user.rhythm_uv * _LIMB_STRENGTH * np.exp(_DRIFT_SPREAD * self._drift.take(size))
        motor = amplitude * (self._mu.take(size) + _BETA_SHARE * self._beta.take(size))
        parts = self._background.take(size), motor, self._alpha.take(size) @ self._visual_fields
        background, motor, visual = (part.reshape(_BLOCK_STEPS, SAMPLES_PER_STEP, -1) for part in parts)
        self._blocks.extend(zip(background, motor, visual, strict=True))
