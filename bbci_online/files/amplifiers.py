"""Amplifier configs, by name or recognised from a stream."""

from bbci_online.eeg.amplifier import AmplifierSettings, DeclaredStream
from bbci_online.files.builtin import builtin_names, find
from bbci_online.files.yaml_settings import read_yaml


def load_amplifier_config(name: str) -> AmplifierSettings:
    return read_yaml(find("amplifier config", name)).into(AmplifierSettings)


def recognise(stream: DeclaredStream) -> AmplifierSettings:
    """The built-in config that fits, or one that changes nothing. Its channel names never replace the stream's own."""
    for config in map(load_amplifier_config, builtin_names("amplifier config")):
        if config.recognises(stream):
            fits = config.channels and not any(stream.labels) and len(config.channels) >= stream.n_channels
            return config.model_copy(
                update={"channels": config.channels[: stream.n_channels] if config.channels and fits else None}
            )
    return AmplifierSettings()
