"""What goes into a calibration, and what comes out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from bbci_online.calibration.prior import fingerprint
from bbci_online.calibration.repeats import REPEAT
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.summary import Summary
from bbci_online.decoding.model import Model
from bbci_online.eeg.recording import Recording
from bbci_online.version import __version__

Progress = Callable[[float, str], None]
"""Gets the share done and what is going on; may raise `Cancelled`."""


@dataclass(frozen=True)
class Calibration:
    model: Model
    summary: Summary


@dataclass(frozen=True)
class Job:
    recordings: Sequence[Recording]
    classes: Mapping[str, str] | None
    settings: TrainingSettings
    progress: Progress
    disturbance: Sequence[Recording] = ()
    others: Sequence[Recording] = ()
    warnings: list[str] = field(default_factory=list)

    def finish(self, findings: Mapping[str, Any], model: Mapping[str, Any]) -> Calibration:
        """From the fields of the summary and the model that differ between methods."""
        if (validation := findings.get("validation")) and not validation.above_chance:
            self.warnings.append("The accuracy is within chance, so this model will probably give no control.")
        if repeats := list(findings.get("rejected_trials", {}).values()).count(REPEAT):
            self.warnings.append(f"{repeats} trials repeat earlier ones, as in a looped replay, and were left out.")
        summary = Summary(
            method=self.settings.method,
            recordings=[recording.name for recording in self.recordings],
            warnings=[warning for recording in self.recordings for warning in recording.warnings] + self.warnings,
            **findings,
        )
        common = {
            "method": self.settings.method,
            "sfreq": self.recordings[0].sfreq,
            "window_ms": self.settings.window_ms,
            "interval_s": summary.interval_s,
            "adaptation_rate": self.settings.adaptation_rate,
            "accuracy": validation and validation.accuracy,
            "provenance": {
                "software": f"bbci-online {__version__}",
                "created": datetime.now(UTC).isoformat(timespec="seconds"),
                "fingerprints": [fingerprint(recording) for recording in self.recordings],
                "settings": self.settings.model_dump(mode="json"),
                **summary.model_dump(mode="json", include={"recordings", "trials", "chosen", "validation"}),
            },
        }
        self.progress(1.0, "Done")
        return Calibration(Model(**{**common, **model}), summary)
