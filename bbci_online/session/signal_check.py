"""How a source's EEG looks at the moment, electrode by electrode."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from bbci_online.calibration.quality import JUDGED_S, Quality, assess
from bbci_online.dsp.filters import level
from bbci_online.dsp.statistics import spectrum
from bbci_online.errors import describe, listing
from bbci_online.session.sources import Source
from bbci_online.session.watchdog import SILENT_S, low_rate

WAITING = "Waiting for EEG..."


@dataclass(frozen=True)
class SignalCheck:
    names: list[str]
    """Of all channels."""
    qualities: dict[int, Quality]
    """By channel index, for the EEG channels."""
    spectra: tuple[np.ndarray, np.ndarray] | None
    """Frequencies, and a column of power for each of `qualities`."""
    findings: str


def check_signal(source: Source) -> SignalCheck:
    """Takes tens of milliseconds, so it does not belong on a thread that draws."""
    description, feed = source.description, source.feed
    names, samples = description.channel_names, feed.newest(round(JUDGED_S * description.sfreq))
    qualities = assess(samples, description.sfreq, description.channels)
    spectra = spectrum(level(samples[:, list(qualities)]), description.sfreq) if qualities else None
    by_reason = defaultdict(list)
    for index, quality in sorted(qualities.items(), key=lambda item: item[1].grade):
        by_reason[quality.reason].append(names[index])
    lines = [f"{listing(found, limit=8)}: {reason}." for reason, found in by_reason.items() if reason]
    if feed.error or feed.silent_s > SILENT_S:
        lines = [describe(feed.error) if feed.error else "No data arrive. Check the amplifier and its app."]
    elif alarm := low_rate(feed):
        lines.insert(0, alarm)
    all_well = f"All {len(qualities)} EEG channels look good." if qualities else WAITING
    return SignalCheck(names, qualities, spectra, "\n".join(lines) or all_well)
