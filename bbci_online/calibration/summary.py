"""What a calibration found, in a form that can be stored and drawn later."""

from collections import Counter
from typing import Any

import numpy as np
from scipy import stats

from bbci_online.calibration.maps import Maps, ReadinessMaps
from bbci_online.settings import Settings

# Stricter than the usual 5 %, because folds share training trials and so scatter more than coin tosses do.
CHANCE_LEVEL = 0.01


def chance_limit(n_trials: int, largest_class_share: float, level: float = CHANCE_LEVEL) -> float:
    return float(stats.binom.ppf(1 - level, n_trials, largest_class_share) / n_trials)


class Validation(Settings):
    accuracy: float
    chance_limit: float
    tested_trials: int

    @classmethod
    def of(cls, is_right: np.ndarray, labels: np.ndarray) -> "Validation":
        limit = chance_limit(len(is_right), np.bincount(labels).max() / len(labels))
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


def _in_words(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_in_words(item)}" for key, item in value.items())
    return ", ".join(value) if isinstance(value, list) else f"{value:g}" if isinstance(value, float) else str(value)


class Summary(Settings):
    method: str
    classes: tuple[str, ...]
    band_hz: tuple[float, float]
    interval_s: tuple[float, float]
    recordings: list[str]
    trials: dict[str, int]
    """Per class, after rejection."""
    rejected_trials: dict[int, str] = {}
    """The reason by trial number, counted from 1."""
    rejected_channels: dict[str, str] = {}
    chosen: dict[str, Any] = {}
    validation: Validation | None = None
    correlation: float | None = None
    """Cross-validated, with a continuous target."""
    warnings: list[str] = []
    maps: Maps | None = None
    readiness: ReadinessMaps | None = None

    @property
    def verdict(self) -> str:
        if self.validation:
            return self.validation.verdict
        if self.correlation is not None:
            return f"The output explains {max(0, self.correlation) ** 2:.0%} of the target's variance."
        return "The model is untested. A feedback run will show how well it works."

    def facts(self) -> dict[str, object]:
        """All but the maps, flat, for `--json`."""
        validation = self.validation.model_dump() if self.validation else {"accuracy": None}
        return {**self.model_dump(exclude={"maps", "readiness", "validation"}), **validation, "verdict": self.verdict}

    @property
    def headline(self) -> str:
        if self.correlation is not None:
            return f"a cross-validated correlation of {self.correlation:.2f} with the target"
        if not (validation := self.validation):
            return "not measured"
        return (
            f"{validation.accuracy:.0%} cross-validated on {validation.tested_trials} trials; "
            f"chance can reach {validation.chance_limit:.0%}"
        )

    def lines(self) -> dict[str, str]:
        """The findings in words, by heading."""
        rejected_trials = "; ".join(
            f"{reason}: no. {', '.join(str(number) for number, why in self.rejected_trials.items() if why == reason)}"
            for reason in Counter(self.rejected_trials.values())
        )
        lines = {
            "Accuracy": self.headline,
            "Method": self.method,
            "Classes": " against ".join(self.classes),
            "Band": "{:g}-{:g} Hz".format(*self.band_hz),
            "Interval": "{:g} to {:g} s".format(*self.interval_s),
            **{key.replace("_", " ").capitalize(): _in_words(value) for key, value in self.chosen.items()},
            "Trials used": ", ".join(f"{count} {name}" for name, count in self.trials.items()),
            "Rejected trials": rejected_trials or "none",
            "Rejected channels": ", ".join(f"{name} ({why})" for name, why in self.rejected_channels.items()) or "none",
        }
        return {heading: text for heading, text in lines.items() if text}
