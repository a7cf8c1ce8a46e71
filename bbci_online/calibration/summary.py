"""What a calibration found, in a form that can be stored and drawn later."""

from collections import Counter

import numpy as np
from scipy import stats

from bbci_online.calibration.band_and_interval import best_channels
from bbci_online.calibration.recipe import Fit
from bbci_online.calibration.trials import SPECTRUM_HZ, Trials
from bbci_online.dsp.statistics import POWER_FLOOR, signed_r2
from bbci_online.settings import Settings
from bbci_online.spatial.base import patterns

Table = list[list[float]]
# Stricter than the usual 5 %, because folds share training trials and so scatter more than coin tosses do.
CHANCE_LEVEL = 0.01


class Validation(Settings):
    accuracy: float
    chance_limit: float
    tested_trials: int

    @classmethod
    def of(cls, is_right: np.ndarray, larger_class_share: float) -> "Validation":
        limit = stats.binom.ppf(1 - CHANCE_LEVEL, len(is_right), larger_class_share) / len(is_right)
        return cls(accuracy=is_right.mean(), chance_limit=limit, tested_trials=len(is_right))

    @property
    def above_chance(self) -> bool:
        return self.accuracy > self.chance_limit

    @property
    def verdict(self) -> str:
        if not self.above_chance:
            return "No better than chance. Check the electrodes and the instructions, then record more trials."
        if self.accuracy < 0.7:
            return "Weak control. Feedback will be frustrating; record more trials, or try another kind of imagery."
        if self.accuracy < 0.85:
            return "Usable control. Go on to feedback; retraining after a few runs may improve it."
        return "Good control. Go on to feedback."


class Maps(Settings):
    """Spectra and envelopes are of small Laplacians. Tables have a row per channel, unless said."""

    channels: list[str]
    shown_channels: list[int]
    frequencies_hz: list[float]
    spectra_db: dict[str, Table]
    spectra_r2: Table
    times_s: list[float]
    erd_percent: dict[str, Table]
    band_r2: list[float]
    filters: Table
    """A row per filter, as are the patterns."""
    patterns: Table
    filter_classes: list[str]
    """The class in which each filter's output is weaker."""

    @classmethod
    def of(cls, trials: Trials, fit: Fit) -> "Maps":
        choice = fit.choice
        rows = choice.rows_of_pair(trials, np.arange(len(trials.labels)))
        labels, times = trials.labels[rows], trials.envelope_times
        in_second = labels == choice.pair[1]
        spectra, power = trials.spectra(choice.interval)[rows], trials.envelopes(choice.band)[rows] ** 2
        baseline = np.maximum(power[:, :, times <= 0].mean(axis=(0, 2)), POWER_FLOOR)[:, None]
        within = (times >= choice.interval[0]) & (times <= choice.interval[1])
        band_r2 = signed_r2(np.log(power[:, :, within].mean(axis=2) + POWER_FLOOR), in_second)
        covariance = trials.covariances(choice.band, choice.interval)[rows].mean(axis=0)
        return cls(
            channels=trials.channels,
            shown_channels=best_channels(band_r2[:, None], trials.channels),
            frequencies_hz=SPECTRUM_HZ.tolist(),
            spectra_db={name: spectra[labels == name].mean(axis=0).round(2).tolist() for name in choice.pair},
            spectra_r2=signed_r2(spectra, in_second).round(4).tolist(),
            times_s=times.tolist(),
            erd_percent={
                name: (100 * (power[labels == name].mean(axis=0) / baseline - 1)).round(1).tolist()
                for name in choice.pair
            },
            band_r2=band_r2.tolist(),
            filters=fit.spatial.filters_.T.tolist(),
            patterns=patterns(covariance, fit.spatial.filters_).T.tolist(),
            filter_classes=[choice.pair[int(ratio < 0.5)] for ratio in fit.spatial.ratios_],
        )


class Summary(Settings):
    method: str
    pair: tuple[str, str]
    band_hz: tuple[float, float]
    interval_s: tuple[float, float]
    recordings: list[str]
    trials: dict[str, int]
    """Per class, after rejection."""
    rejected_trials: dict[int, str]
    """The reason by trial number, counted from 1."""
    rejected_channels: dict[str, str]
    validation: Validation
    warnings: list[str]
    maps: Maps

    def facts(self) -> dict[str, object]:
        """All but the maps, flat, for `--json`."""
        return {
            **self.model_dump(exclude={"maps", "validation", "pair"}),
            **self.validation.model_dump(),
            "classes": self.pair,
            "verdict": self.validation.verdict,
        }

    def lines(self) -> dict[str, str]:
        """The findings in words, by heading."""
        validation = self.validation
        reasons = Counter(self.rejected_trials.values())
        rejected_trials = "; ".join(
            f"{reason}: no. {', '.join(str(number) for number, why in self.rejected_trials.items() if why == reason)}"
            for reason in reasons
        )
        return {
            "Accuracy": f"{validation.accuracy:.0%} cross-validated on {validation.tested_trials} trials; "
            f"chance can reach {validation.chance_limit:.0%}",
            "Classes": " against ".join(self.pair),
            "Band": "{:g}-{:g} Hz".format(*self.band_hz),
            "Interval": "{:g}-{:g} s after the cue".format(*self.interval_s),
            "Filters": f"{len(self.maps.filters)} by {self.method}, on {len(self.maps.channels)} channels",
            "Trials used": ", ".join(f"{count} {name}" for name, count in self.trials.items()),
            "Rejected trials": rejected_trials or "none",
            "Rejected channels": ", ".join(f"{name} ({why})" for name, why in self.rejected_channels.items()) or "none",
        }
