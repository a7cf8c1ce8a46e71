"""What a method learns, in the form in which it is stored; and how several of them are put together."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from bbci_online.calibration.trials import Interval, RhythmBank, Trials
from bbci_online.classifiers.readouts import READOUTS, Readout
from bbci_online.decoding.banks import PowerBank
from bbci_online.dsp.filters import Band

_LIVE_WINDOWS = 4


def power_bank(band: Band, filters: np.ndarray) -> PowerBank:
    """From (channels, filters)."""
    return PowerBank.model_construct(band_hz=band, filters=filters.T.tolist())


@dataclass(frozen=True)
class Learnt:
    """outputs = readout(weights . features + intercepts)"""

    banks: Sequence[RhythmBank]
    weights: np.ndarray
    intercepts: np.ndarray
    readout: Readout = "linear"
    chosen: dict[str, Any] = field(default_factory=dict)
    """Hyperparameters, for the operator to see."""

    def features(self, trials: Trials, interval: Interval, rows: np.ndarray) -> np.ndarray:
        return np.hstack([trials.features(bank, interval, rows) for bank in self.banks])

    def outputs(self, trials: Trials, interval: Interval, rows: np.ndarray) -> np.ndarray:
        return READOUTS[self.readout](self.features(trials, interval, rows) @ self.weights.T + self.intercepts)

    def live_features(self, trials: Trials, interval: Interval, rows: np.ndarray, window_s: float) -> np.ndarray:
        """(windows, rows, features). A short window's log-variance is on average lower than a whole trial's."""
        stops = np.unique(np.linspace(min(interval[0] + window_s, interval[1]), interval[1], _LIVE_WINDOWS))
        by_bank = [[trials.features(bank, (stop - window_s, stop), rows) for stop in stops] for bank in self.banks]
        return np.concatenate(by_bank, axis=2)

    def centred(
        self, trials: Trials, interval: Interval, rows: np.ndarray, shares: np.ndarray | None = None
    ) -> "Learnt":
        """With a mean output of 0 and a standard deviation of 1 on these trials, each weighted by its share."""
        outputs = self.features(trials, interval, rows) @ self.weights.T
        spread = np.maximum(outputs.std(axis=0), 1e-12)
        return replace(
            self, weights=self.weights / spread[:, None], intercepts=-np.average(outputs, 0, shares) / spread
        )

    def noting(self, **chosen: Any) -> "Learnt":
        return replace(self, chosen=self.chosen | chosen)

    def compacted(self) -> "Learnt":
        """The same, with the plain banks of one band joined, so that the live decoder filters each band once."""
        columns = np.split(self.weights, np.cumsum([bank.n_features for bank in self.banks])[:-1], axis=1)
        joined: dict[object, tuple[RhythmBank, np.ndarray]] = {}
        for number, (bank, weights) in enumerate(zip(self.banks, columns, strict=True)):
            key = bank.band_hz if isinstance(bank, PowerBank) and not bank.delayed_filters else number
            if key in joined:
                bank = bank.model_copy(update={"filters": joined[key][0].filters + bank.filters})
                weights = np.hstack([joined[key][1], weights])
            joined[key] = bank, weights
        banks, parts = zip(*joined.values(), strict=True)
        return replace(self, banks=banks, weights=np.hstack(parts))


def side_by_side(members: Sequence[Learnt], readout: Readout = "linear") -> Learnt:
    banks = [bank for member in members for bank in member.banks]
    weights = block_diag(*(member.weights for member in members))
    return Learnt(banks, weights, np.concatenate([member.intercepts for member in members]), readout)


def weighted_sum(members: Sequence[Learnt], shares: np.ndarray) -> Learnt:
    """Members with no share are left out."""
    together = side_by_side([member for member, share in zip(members, shares, strict=True) if share])
    mix = shares[shares != 0][None]
    return replace(together, weights=mix @ together.weights, intercepts=mix @ together.intercepts)
