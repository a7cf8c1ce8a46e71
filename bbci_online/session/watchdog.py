"""Notices when a source does not deliver as it should."""

import logging
import time

import numpy as np

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.errors import BbciError, listing
from bbci_online.session.feed import Feed
from bbci_online.session.plan import Plan
from bbci_online.session.sources import Source

SILENT_S = 0.8
_LEAST_SHARE = 0.85
_RATE_EVERY = to_steps(1)
_BACKLOG_S = 1.0
_FLAT_S, _CUE_WARNING_S = 0.8, 15.0


def low_rate(feed: Feed) -> str | None:
    if (share := feed.arriving_share()) >= _LEAST_SHARE:
        return None
    return f"Only {share:.0%} of the samples arrive: the rate is too low. Check the amplifier's link and battery."


class Watchdog:
    def __init__(self, source: Source, plan: Plan) -> None:
        self._source, self._plan = source, plan
        self._started = time.monotonic()
        self._steps = 0
        self._rate_alarm: str | None = None
        self._flat: set[str] = set()

    @property
    def _silent_s(self) -> float:
        return min(self._source.feed.silent_s, time.monotonic() - self._started)

    @property
    def has_ended(self) -> bool:
        """Whether a silence is the end: of a replay, of another sender of cues, or of the time asked for."""
        is_replay, silent_s = self._source.description.origin == "replay", self._silent_s
        if self._source.is_gone and (is_replay or (self._plan.cue_classes and silent_s > 5)):
            return True
        return time.monotonic() - self._started > self._plan.duration_s and silent_s > 2

    def silence(self) -> str | None:
        silent_s, name = self._silent_s, self._source.description.name
        if silent_s > self._plan.patience_s:
            raise BbciError(f"'{name}' sent nothing for {silent_s:.0f} s. Check the amplifier and its app.")
        return (
            f"No data from '{name}'. Waiting for it."
            if silent_s >= (SILENT_S if self._steps else 5 * SILENT_S)
            else None
        )

    def _warn_of_flat_channels(self) -> None:
        """Only a warning: with no model yet, nobody knows whether they will be needed."""
        description = self._source.description
        samples = self._source.feed.newest(round(_FLAT_S * description.sfreq) + 2)
        moves = np.nan_to_num(samples[1:]) != np.nan_to_num(samples[:-1])
        flat = {
            channel.name
            for channel, moved in zip(description.channels, moves.any(axis=0), strict=True)
            if channel.type == "eeg" and not moved
        }
        if flat - self._flat:
            logging.getLogger(__name__).warning(
                "No signal on %s. Check the electrodes.", listing(sorted(flat), limit=8)
            )
        self._flat = flat

    def await_first_cue(self) -> None:
        """Asked at each step until one comes. A replay is known to bring its cues."""
        if self._source.description.origin != "amplifier":
            return
        problem = (
            f"No cue has come from '{self._source.marker_stream}'. Name its markers with --classes, or use --cues own."
        )
        if self._steps == to_steps(_CUE_WARNING_S):
            logging.getLogger(__name__).warning("%s", problem)
        if self._steps * STEP_S > self._plan.patience_s:
            raise BbciError(problem)

    def trouble(self, backlog_s: float) -> str | None:
        """Asked at each step. A task should not run on too few samples, nor on old ones that nobody saw it use."""
        self._steps += 1
        if self._steps % _RATE_EVERY == 0:
            if self._plan.decoder is None and not self._source.is_simulated:
                self._warn_of_flat_channels()
            # The first wording stays, so that a changing figure is not a new warning each second.
            alarm = low_rate(self._source.feed)
            self._rate_alarm = alarm and (self._rate_alarm or alarm)
        is_watched = self._source.description.origin == "amplifier" and not self._plan.cue_classes
        return self._rate_alarm or ("Catching up after a delay." if is_watched and backlog_s > _BACKLOG_S else None)
