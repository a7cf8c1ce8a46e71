"""Notices when a source does not deliver as it should."""

import time

from bbci_online.dsp.steps import to_steps
from bbci_online.errors import BbciError
from bbci_online.session.plan import Plan
from bbci_online.session.sources import Source

SILENT_S = 0.8
_LEAST_SHARE = 0.85
_RATE_EVERY = to_steps(1)
_BACKLOG_S = 1.0


class Watchdog:
    def __init__(self, source: Source, plan: Plan) -> None:
        self._source, self._plan = source, plan
        self._started = time.monotonic()
        self._steps = 0
        self._rate_alarm: str | None = None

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

    def trouble(self, backlog_s: float) -> str | None:
        """Asked at each step. A task should not run on too few samples, nor on old ones that nobody saw it use."""
        self._steps += 1
        if self._steps % _RATE_EVERY == 0:
            if (share := self._source.feed.arriving_share()) >= _LEAST_SHARE:
                self._rate_alarm = None
            elif not self._rate_alarm:
                self._rate_alarm = (
                    f"Only {share:.0%} of the samples arrive: the rate is too low. "
                    "Check the amplifier's link and battery."
                )
        is_watched = self._source.description.origin == "amplifier" and not self._plan.cue_classes
        return self._rate_alarm or ("Catching up after a delay." if is_watched and backlog_s > _BACKLOG_S else None)
