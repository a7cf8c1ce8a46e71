"""Limits far above real use. Past them, input is refused before it can exhaust the memory."""

from bbci_online.errors import BbciError

MAX_CHANNELS = 1024
MAX_SFREQ = 50_000.0
DECODABLE_HZ = (62.5, 20_000.0)


def require_plausible_signal(n_channels: int, sfreq: float, name: str) -> None:
    if not 1 <= n_channels <= MAX_CHANNELS or not 0 < sfreq <= MAX_SFREQ:
        raise BbciError(
            f"'{name}' has {n_channels} channels at {sfreq:g} Hz, and the limits are {MAX_CHANNELS} channels and "
            f"{MAX_SFREQ:g} Hz. Check that it is EEG, and intact."
        )


def require_decodable_rate(sfreq: float) -> None:
    if not DECODABLE_HZ[0] <= sfreq <= DECODABLE_HZ[1]:
        raise BbciError(f"EEG at {sfreq:g} Hz cannot be decoded. Set the amplifier to a rate from 100 Hz to 5 kHz.")
