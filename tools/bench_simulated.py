"""Figures from the simulated participants: python -m tools.bench_simulated [PART...]"""

import sys

import numpy as np
from joblib import Parallel, delayed

from bbci_online.calibration.settings import TrainingSettings
from bbci_online.simulation.users import USERS
from tools.simulated import calibrated, score, unrecorded

SEEDS = range(8)
# These played no part in tuning.
SENTENCES = {
    "en": (
        "could you please bring me a glass of water",
        "my sister is coming to visit on sunday",
        "i slept well last night, thank you",
        "what are we having for lunch today?",
        "it is a little too cold in this room",
        "i would like to listen to some music",
    ),
    "de": (
        "kannst du bitte das fenster öffnen?",
        "ich möchte heute früher schlafen gehen",
        "viele grüße an deine familie",
        "wann kommt der arzt wieder vorbei?",
        "das essen hat mir sehr gut geschmeckt",
        "draußen scheint endlich die sonne",
    ),
}


def _session(user: str, seed: int) -> list[float]:
    with calibrated(user, seed) as experiment:
        runs = [score(experiment, task) for task in ("cursor-position", "cursor-rate", "basket")]
        return [
            experiment.calibrations[0].model.accuracy or 0,
            runs[1].accuracy or 0,
            *(run.itr_bits_per_min or 0 for run in runs),
        ]


def _auto_and_csp(user: str, seed: int) -> list[float | None]:
    with calibrated(user, seed, trials_per_class=100, classes=["left", "right"]) as experiment:
        return [
            experiment.calibrations[0].model.accuracy,
            experiment.train(TrainingSettings(method="csp")).model.accuracy,
        ]


def users() -> None:
    for user in USERS:
        means = np.mean(Parallel(2)(delayed(_session)(user, seed) for seed in SEEDS), axis=0)
        print(
            "{}: calibration {:.0%}, rate cursor {:.0%}; bits/min: position {:.1f}, rate {:.1f}, basket {:.1f}".format(
                user, *means
            )
        )
    for user in ("good", "average", "poor"):
        means = np.mean(Parallel(2)(delayed(_auto_and_csp)(user, seed) for seed in range(4)), axis=0)
        print("{}, 200 trials: auto {:.1%}, csp {:.1%}".format(user, *means))


def fixed_and_adaptive(seed: int) -> list[list[float]]:
    """The accuracy of 'average' on left and right targets, with a fixed and with an adaptive bias."""
    with calibrated("average", seed, classes=["left", "right"]) as experiment:
        model, accuracies = experiment.calibrations[0].model, []
    for adapt in (False, True):
        experiment = unrecorded("average", seed + 100)
        experiment.use_model(model)
        experiment.controls.adapt = adapt
        log = score(experiment, "cursor-rate", trials=100).log
        accuracies.append(
            [
                float(np.mean([trial.outcome == "hit" for trial in log if trial.target == side]))
                for side in model.classes
            ]
        )
    return accuracies


def adaptation() -> None:
    means = np.mean(Parallel(2)(map(delayed(fixed_and_adaptive), SEEDS)), axis=0)
    print(
        "average, left and right targets: fixed bias {:.0%} and {:.0%}, adaptive {:.0%} and {:.0%}".format(
            *means.ravel()
        )
    )


def _decisions(task: str, accuracy: float, language: str) -> str:
    """The timing plays no part in the count, so it is made short."""
    decisions = correct = 0.0
    for seed, text in enumerate(SENTENCES[language] * 3):
        result = score(
            unrecorded(f"accuracy={accuracy}", seed), task, text=text, language=language, hold_s=0, speed=25, result_s=0
        )
        assert result.spelling
        decisions, correct = (
            decisions + result.spelling.decisions,
            correct + result.spelling.letters_per_min * result.duration_s / 60,
        )
    return f"{task}, P = {accuracy}, {language}: {decisions / correct:.2f} decisions a character"


def _letters(seed: int) -> list[float]:
    with calibrated("good", seed) as experiment:
        language = list(SENTENCES)[seed % 2]
        runs = [
            score(experiment, task, text=SENTENCES[language][seed // 2], language=language)
            for task in ("bayes-speller", "hex-o-spell", "typewriter")
        ]
        return [run.spelling.letters_per_min for run in runs if run.spelling]


def spellers() -> None:
    cases = [
        ("bayes-speller", 0.98),
        ("bayes-speller", 0.9),
        ("bayes-speller", 0.8),
        ("typewriter", 0.98),
        ("typewriter", 0.9),
    ]
    print(*Parallel(2)(delayed(_decisions)(*case, language) for case in cases for language in SENTENCES), sep="\n")
    print(
        "good, letters/min: bayes-speller {:.1f}, hex-o-spell {:.1f}, typewriter {:.1f}".format(
            *np.mean(Parallel(2)(map(delayed(_letters), SEEDS)), axis=0)
        )
    )


def _tapping(seed: int) -> list[float]:
    with calibrated("good", seed, "tapping", "readiness") as experiment:
        maps, run = experiment.calibrations[0].summary.readiness, score(experiment, "readiness-cross")
    assert maps and run.detection
    errors = [maps.errors[kind][maps.times_s.index(-0.12)] for kind in ("EEG", "EMG", "EOG")]
    return [*errors, run.accuracy or 0, run.detection.detection_rate, run.detection.false_alarms_per_min]


def readiness() -> None:
    means = np.mean(Parallel(2)(map(delayed(_tapping), SEEDS)), axis=0)
    print(
        "error at -120 ms: EEG {:.0%}, EMG {:.0%}, EOG {:.0%}; "
        "live: {:.0%} right, {:.0%} detected, {:.1f} false alarms/min".format(*means)
    )


if __name__ == "__main__":
    for part in (users, adaptation, spellers, readiness):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
