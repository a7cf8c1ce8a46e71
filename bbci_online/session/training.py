"""Calibration on files."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from bbci_online.calibration.job import Calibration, Progress
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.training import calibrate, check
from bbci_online.files.reading import open_recordings, recording_files


def calibrate_files(
    paths: Sequence[Path], classes: Mapping[str, str] | None, settings: TrainingSettings, progress: Progress
) -> Calibration:
    check(settings)
    disturbance = open_recordings([Path(name) for name in settings.disturbance])
    # Opened with the participant's own, so that none of those can pass for another subject.
    own = recording_files(paths)
    together = open_recordings([*own, *map(Path, settings.others)])
    return calibrate(together[: len(own)], classes, settings, progress, disturbance, together[len(own) :])
