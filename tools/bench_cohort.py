"""Accuracy on real people, beside the peers, and in a closed loop: python -m tools.bench_cohort [accuracy|loop]"""

import logging
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import mne
import numpy as np
from joblib import Parallel, delayed
from scipy import stats
from threadpoolctl import threadpool_limits

from bbci_online import read_recording, train
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.dsp.statistics import bits_per_decision
from bbci_online.evaluation.cohort import Subject
from bbci_online.evaluation.comparison import Comparison
from bbci_online.evaluation.running import evaluate_cohort
from bbci_online.session.experiment import Experiment
from bbci_online.session.sources import recorded_participant
from bbci_online.tasks.scoring import Score
from tools import peers, physionet
from tools.simulated import score

# A recorded person cannot hurry, so the cursor waits until their imagery is under way.
_RECORDED_PACE = {"hold_s": 1.5, "speed": 1.0, "timeout_s": 10}


def cohort() -> list[Subject]:
    return [
        Subject(f"{name} {task}", tuple(physionet.files(name, runs)), physionet.CLASSES)
        for name in physionet.subjects()
        for task, runs in physionet.TASKS.items()
    ]


def peer_accuracies(subject: Subject) -> list[float]:
    mne.set_log_level("error")
    runs = []
    for path in subject.files:
        raw = mne.io.read_raw_edf(path, preload=True).filter(8, 30)
        events = mne.events_from_annotations(raw, {"T1": 0, "T2": 1})[0]
        epochs = mne.Epochs(raw, events, tmin=0.5, tmax=3.5, baseline=None, preload=True)
        runs.append((epochs.get_data(), epochs.events[:, 2]))
    scores = [
        [
            make().fit(*map(np.concatenate, zip(*(run for run in runs if run is not test), strict=True))).score(*test)
            for test in runs
        ]
        for make in (peers.mne_csp, peers.tangent_space)
    ]
    return np.mean(scores, axis=1).tolist()


def compare(methods: Sequence[str], with_peers: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        results = evaluate_cohort(cohort(), [TrainingSettings(method=name) for name in methods], Path(folder), jobs=2)
    assert not [result.error for result in results if result.error]
    accuracies = {name: np.array(list(found.values())) for name, found in Comparison(results).accuracies().items()}
    if with_peers:
        theirs = np.transpose(Parallel(2)(map(delayed(peer_accuracies), cohort())))
        accuracies |= {"MNE CSP": theirs[0], "pyRiemann": theirs[1]}
    for name, values in accuracies.items():
        differences = np.round(values - accuracies[methods[0]], 9)
        test = f", against {methods[0]} p = {stats.wilcoxon(differences).pvalue:.2g}" if differences.any() else ""
        print(f"{name}: {values.mean():.1%}{test}")


def closed_loop(subject: Subject) -> list[tuple[Score, Score]]:
    """Each run in turn answers a cursor, and then a speller, with a model from the other two."""
    logging.disable(logging.WARNING)
    runs, scores = [read_recording(path) for path in subject.files], []
    for seed, test in enumerate(runs):
        model, pair = train([run for run in runs if run is not test], physionet.CLASSES), []
        for task, options in (("cursor-rate", {}), ("bayes-speller", {"text": "the weather is nice", "idle_limit": 0})):
            experiment = Experiment(recorded_participant([test], None, model, seed, paced=False), None, seed=seed)
            experiment.use_model(model)
            pair.append(score(experiment, task, **_RECORDED_PACE, **options))
        scores.append((pair[0], pair[1]))
    return scores


def loop() -> None:
    by_subject = dict(
        zip((subject.name for subject in cohort()), Parallel(2)(map(delayed(closed_loop), cohort())), strict=True)
    )
    for title, prefix in (("all", ""), ("S007", "S007")):
        cursors, spellers = zip(
            *(pair for name, pairs in by_subject.items() if name.startswith(prefix) for pair in pairs), strict=True
        )
        trials = sum(each.trials for each in cursors)
        accuracy, minutes = (
            sum(each.hits or 0 for each in cursors) / trials,
            sum(each.duration_s for each in cursors) / 60,
        )
        letters = sum(each.spelling.letters_per_min * each.duration_s for each in spellers) / sum(
            each.duration_s for each in spellers
        )
        print(
            f"{title}: cursor {accuracy:.0%} of {trials} trials, "
            f"{bits_per_decision(accuracy, 2) * trials / minutes:.1f} bits/min; ",
            end="",
        )
        print(f"speller {letters:.1f} correct letters/min over {sum(each.trials for each in spellers)} decisions")


if __name__ == "__main__":
    with threadpool_limits(1):
        if sys.argv[1:] != ["loop"]:
            compare(["auto", "starter", "csp"], with_peers=True)
        if sys.argv[1:] != ["accuracy"]:
            loop()
