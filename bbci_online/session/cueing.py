"""Whether a task makes its own targets, or follows a marker stream."""

import logging
from collections.abc import Mapping

from bbci_online.eeg.markers import class_lookup, marker_key
from bbci_online.errors import BbciError
from bbci_online.session.sources import Source

_log = logging.getLogger(__name__)


def followed_cues(source: Source, codes: Mapping[str, str], cues: str, codes_are_given: bool) -> dict[str, str]:
    """Class by marker key if the task is to follow the marker stream, else nothing. `cues` is markers, own or auto."""
    lookup, description = class_lookup(codes), source.description
    if cues == "markers" and source.marker_stream is None:
        raise BbciError(
            f"There is no marker stream '{description.name}-markers' to take cues from. "
            "Name it with 'markers:' in an amplifier config, or use --cues own."
        )
    # An amplifier's trigger stream is only recorded, unless its markers have been named as classes.
    offers_cues = source.marker_stream == f"{description.name}-markers" or (source.marker_stream and codes_are_given)
    if cues == "own" or source.is_simulated or (cues == "auto" and not offers_cues):
        return {}
    if (
        cues == "auto"
        and description.origin == "replay"
        and not lookup.keys() & map(marker_key, description.marker_labels)
    ):
        _log.warning("The replay has no markers for %s, so the targets are random.", " or ".join(codes))
        return {}
    _log.info("The targets follow the marker stream '%s'.", source.marker_stream)
    return lookup
