import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbci_online import BbciError, Decoder, load_model
from bbci_online.decoding.model import parse_model
from tests.support import noise

STORED = sorted((Path(__file__).parents[1] / "stored/v1/models").glob("*.json"))
JUNK = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3),
    max_leaves=6,
)


def test_a_model_survives_saving_and_is_not_overwritten(tmp_path):
    model = load_model(STORED[0])
    model.save(tmp_path / "model.json")
    assert load_model(tmp_path / "model.json") == model
    with pytest.raises(BbciError, match="already exists"):
        model.save(tmp_path / "model.json")


def test_a_newer_version_is_refused():
    with pytest.raises(BbciError, match=r"version 2.*Upgrade"):
        parse_model(json.dumps(json.loads(STORED[0].read_text()) | {"format_version": 2}).encode(), Path("model.json"))


@settings(max_examples=300)
@given(st.sampled_from(STORED), st.data())
def test_a_damaged_model_gives_a_clear_error_or_works(path, data):
    node = content = json.loads(path.read_text())
    del content["provenance"]
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (isinstance(node[key], (dict, list)) and node[key] and data.draw(st.booleans())):
            break
        node = node[key]
    node[key] = data.draw(JUNK)
    with suppress(BbciError):
        model = parse_model(json.dumps(content).encode(), path)
        assert np.isfinite(Decoder(model).process(noise(200, len(model.channels)))[1]).all()
