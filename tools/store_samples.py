"""Makes the samples that every later release must open: python -m tools.store_samples tests/stored/v1

Run it once for each new format version. The EEG is synthetic.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from bbci_online import Recording, read_recording, train
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.training import calibrate
from bbci_online.decoding.offline import decode_recording
from bbci_online.eeg.markers import Marker
from bbci_online.eeg.stream import StreamDescription
from bbci_online.errors import require_new
from bbci_online.session.experiment import Experiment
from bbci_online.session.paradigms import load_task
from bbci_online.session.sources import InProcessSource
from bbci_online.simulation.mind import Intent
from tools.synthetic import planted


class Playback:
    def __init__(self, recording: Recording) -> None:
        self._steps = iter(recording.samples[:].reshape(-1, 2, len(recording.channels)))

    def intend(self, intent: Intent) -> None:
        pass

    def step(self) -> tuple[np.ndarray, list[Marker]]:
        return next(self._steps), []


def main(folder: Path) -> None:
    require_new(folder)
    first, second = planted(3), planted(3, seed=1)
    three = planted(3, sources={"left": 1, "right": 0, "foot": 2})
    calibration = calibrate([first], None, TrainingSettings(method="csp"))
    source = InProcessSource(StreamDescription("sample", 100, first.channels, "simulation"), Playback(second), False)
    with Experiment(source, folder / "data", "01", seed=0) as experiment:
        assert experiment.archive
        experiment.archive.keep(calibration)
        experiment.use_model(calibration.model)
        run = experiment.run_task(load_task("cursor-rate", trials=2, ready_s=1, timeout_s=2))
    assert run.files
    models = {
        "auto": train([first]),
        "cssp": train([first], method="cssp", delay_ms=30),
        "two-step": train([first, second], method="two-step-csp"),
        "pairwise-ar": train([three], method="pairwise", ar_features=True, filters_per_class=1),
        "readiness": train([first], method="readiness"),
        "spoc-target": train([replace(first, markers=())], method="spoc", target="Cz"),
    }
    recording = read_recording(run.files.header)
    for name, model in models.items():
        model.save(folder / "models" / f"{name}.json")
    expected = {
        "samples": [*recording.samples.shape, float(np.abs(recording.samples[:]).sum())],
        "markers": [[marker.label, marker.sample] for marker in recording.markers],
        "last_outputs": {name: decode_recording(model, recording)[1][-1].tolist() for name, model in models.items()},
    }
    (folder / "expected.json").write_text(json.dumps(expected) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
