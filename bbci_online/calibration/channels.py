"""Which channels a model may use."""

from collections.abc import Sequence

from bbci_online.calibration.settings import TrainingSettings
from bbci_online.eeg.channels import channel_key, match_channels
from bbci_online.eeg.positions import NO_MOTOR_CHANNELS, grid_points, is_rim, motor_area
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError, listing

_LEAST_MOTOR_CHANNELS = 9


def training_channels(
    recordings: Sequence[Recording], settings: TrainingSettings, motor_only: bool = False
) -> tuple[list[str], list[str]]:
    """The EEG channels that all recordings share, less the rim and the excluded ones; and warnings about them."""
    everything = recordings[0].channel_names
    excluded = {everything[index] for index in match_channels(settings.exclude_channels, everything)}
    eeg = [[channel.name for channel in recording.channels if channel.type == "eeg"] for recording in recordings]
    shared = set.intersection(*({channel_key(name) for name in names} for names in eeg))
    names = [name for name in eeg[0] if channel_key(name) in shared]
    warnings = []
    if partial := {name for names in eeg for name in names if channel_key(name) not in shared}:
        warnings.append(f"Left out, because not every recording has them as EEG: {listing(sorted(partial))}.")
    points = grid_points(names)
    if settings.channels:
        names = [names[index] for index in match_channels(settings.channels, names)]
    elif motor := [names[index] for index, point in points.items() if motor_area(point)]:
        inner = [names[index] for index, point in points.items() if not is_rim(point)]
        names = motor if motor_only and len(motor) >= _LEAST_MOTOR_CHANNELS else inner
    elif points:
        warnings.append(NO_MOTOR_CHANNELS)
    names = [name for name in names if name not in excluded]
    if not names:
        raise BbciError("The recordings share no usable EEG channel. Compare them with 'bbci info'.")
    return names, warnings
