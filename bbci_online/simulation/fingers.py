"""Self-paced key presses, with the readiness potential and the muscle activity that precede them."""

import numpy as np

from bbci_online.eeg.markers import PRESS, Marker
from bbci_online.simulation import head
from bbci_online.simulation.background import SFREQ
from bbci_online.simulation.users import User

_HANDS = {"left": ("C4", "EMG-L"), "right": ("C3", "EMG-R")}
# The negativity's course: seconds from the press, and the share of its peak.
_COURSE = ((-0.6, -0.3, -0.03, 0.1, 0.35), (0.0, 0.3, 1.0, 0.8, 0.0))
_MUSCLE_COURSE = ((-0.12, -0.06, 0.02, 0.12), (0.0, 1.0, 1.0, 0.0))
_MUSCLE_UV = 80.0
_BILATERAL_SHARE, _SPREAD, _PACE_SPREAD = 0.5, 0.3, 0.15


class Fingers:
    def __init__(self, user: User, rng: np.random.Generator) -> None:
        self._user, self._rng = user, rng
        shared = _BILATERAL_SHARE * head.under("FCz")
        self._fields = {hand: (head.under(site) + shared, head.only(muscle)) for hand, (site, muscle) in _HANDS.items()}
        self._planned: list[tuple[int, str, float]] = []

    def add_to(self, samples: np.ndarray, first: int, taps_per_min: float | None) -> list[Marker]:
        """Changes `samples`, whose first has the index `first`, in place."""
        self._planned = [press for press in self._planned if first - press[0] < 2.5 * SFREQ]
        soonest = first + len(samples) - round(_COURSE[0][0] * SFREQ)
        if taps_per_min and (not self._planned or self._planned[-1][0] < soonest):
            pause = round(SFREQ * 60 / taps_per_min * np.exp(self._rng.normal(0, _PACE_SPREAD)))
            due = max(soonest, self._planned[-1][0] + pause if self._planned else 0)
            self._planned.append((due, str(self._rng.choice(list(_HANDS))), self._rng.normal(1, _SPREAD)))
        for due, hand, strength in self._planned:
            times, (scalp, muscle) = (first + np.arange(len(samples)) - due) / SFREQ, self._fields[hand]
            if times[-1] > _COURSE[0][0] and times[0] < _COURSE[0][-1]:
                samples -= np.outer(self._user.readiness_uv * strength * np.interp(times, *_COURSE), scalp)
                samples += np.outer(
                    np.interp(times, *_MUSCLE_COURSE) * self._rng.normal(0, _MUSCLE_UV, len(times)), muscle
                )
        return [Marker(PRESS + hand, due) for due, hand, _ in self._planned if first <= due < first + len(samples)]
