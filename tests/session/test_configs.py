from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bbci_online import BbciError
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.files.amplifiers import load_amplifier_config
from bbci_online.files.builtin import builtin_names, find
from bbci_online.session.paradigms import load_decoder_config, load_protocol, load_task

LOADERS = {"paradigm": load_protocol, "decoder config": load_decoder_config, "amplifier config": load_amplifier_config}
BUILT_IN = [(kind, name) for kind in LOADERS for name in builtin_names(kind)]
OWN = "# Übung\ntask: cursor-rate\nspeed: 1.5\n"


def load(tmp_path, content):
    (tmp_path / "own.yaml").write_bytes(content)
    return load_protocol(str(tmp_path / "own.yaml")).stages[0]


def test_every_built_in_file_loads_and_the_defaults_agree():
    assert all(LOADERS[kind](name) for kind, name in BUILT_IN)
    assert load_decoder_config("default") == TrainingSettings()


@pytest.mark.parametrize(
    "content",
    [OWN.encode(codec) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")]
    + [OWN.upper().encode(), OWN.replace(".", ",").encode(), OWN.replace("\n", "\r\n\r\n").encode()],
    ids=range(8),
)
def test_yaml_gives_the_same_however_it_was_typed(tmp_path, content):
    assert load(tmp_path, content) == load_task("cursor-rate", speed=1.5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("task: basket\n\nfal_s: 2", r"own.yaml', line 3.*Did you mean 'fall_s'"),
        ("task: basket\nfall_s: 1,500", "line 2.*'fall_s'"),
        ("task: basket\ntrials: 1\ntrials: 2", "given twice"),
        ("task: bascet", "Available: .*basket"),
        ("stages:\n  - run: basket\n    with: {trails: 3}", "line 3.*'trials'"),
        ("a: &a [*a]", "nests deeper"),
        ("task: " + "[" * 5000, "nests too deeply"),
        ("#" * 300_000, "larger than the limit"),
    ],
    ids=range(8),
)
def test_a_mistake_names_file_line_and_remedy(tmp_path, content, message):
    with pytest.raises(BbciError, match=message):
        load(tmp_path, content.encode())


@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    which=st.sampled_from(BUILT_IN),
    edits=st.lists(
        st.tuples(
            st.integers(0, 700),
            st.integers(0, 12),
            st.binary(max_size=2) | st.text("[]{}:,&*!-?'\n 0e.", max_size=4).map(str.encode),
        ),
        max_size=3,
    ),
)
def test_a_damaged_config_gives_a_clear_error_or_loads(tmp_path, which, edits):
    content = find(*which).read_bytes()
    for at, length, junk in edits:
        content = content[: at % len(content)] + junk + content[at % len(content) + length :]
    (tmp_path / "own.yaml").write_bytes(content)
    with suppress(BbciError):
        assert LOADERS[which[0]](str(tmp_path / "own.yaml"))
