"""The report of an experiment, made from its files alone."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bbci_online.calibration.predictor import predict_performance
from bbci_online.calibration.summary import Summary
from bbci_online.dsp.steps import STEP_S
from bbci_online.eeg.markers import GAP
from bbci_online.errors import BbciError
from bbci_online.files.bids import SessionFolder
from bbci_online.files.results import TrainingResult, load_record
from bbci_online.report import feedback_figures
from bbci_online.report.page import Section, write_page
from bbci_online.report.runs import StoredRun, explained_by
from bbci_online.report.training import training_section
from bbci_online.tasks.scoring import Score


def _overview(runs: Sequence[StoredRun]) -> Section:
    first = next((run.settings for run in runs if run.settings), None)
    about = (
        [f"Participant {first.participant}, from the stream '{first.stream}', begun {first.started}."] if first else []
    )
    warnings = (
        ["The participant was simulated, and so are all figures."] if first and first.origin == "simulation" else []
    )
    rows = [
        (run.title, run.score.line() if run.score else "", "yes" if run.result and run.result.completed else "no")
        for run in runs
    ]
    for run in runs:
        if run.score and run.score.task == "rest" and run.recording and run.recording.duration_s > 10:
            try:
                about.append(f"Performance predictor: {predict_performance(run.recording).line}")
            except BbciError as error:
                warnings.append(f"There is no performance predictor. {error}")
        if run.score and run.score.spelling:
            about.append(f"Spelled in run {run.number}: {run.score.spelling.text}")
    return Section("Runs", about, warnings, [[("Run", "Result", "Completed"), *rows]] if rows else [])


def _performance(scores: Sequence[Score], calibration: Summary | None) -> list[tuple[object, ...]]:
    """As the paper's Table 1."""
    calibrated = f"{calibration.validation.accuracy:.1%}" if calibration and calibration.validation else "-"
    rows: list[tuple[object, ...]] = [
        ("Feedback", "Runs", "Calibration accuracy", "Feedback accuracy", "Overall bits/min", "Peak bits/min")
    ]
    for task in dict.fromkeys(score.task for score in scores):
        own = [score for score in scores if score.task == task]
        rates, accuracy = (
            [score.itr_bits_per_min or 0 for score in own],
            sum(score.hits or 0 for score in own) / sum(score.trials for score in own),
        )
        rows.append((task, len(own), calibrated, f"{accuracy:.1%}", f"{np.mean(rates):.1f}", f"{max(rates):.1f}"))
    return rows


def _feedback(runs: Sequence[StoredRun], calibration: Summary | None) -> list[Section]:
    scores = [run.score for run in runs if run.score and run.score.accuracy is not None and run.score.trials]
    figures = {}
    if timed := [run for run in runs if run.score and run.score.log and run.score.task == "cursor-timed"]:
        figures["The learning curve. A point is 20 trials, and a bar is a run."] = feedback_figures.learning_curve(
            timed
        )
    if steered := [run for run in runs if run.score and run.score.log]:
        figures["Each trial's path, by target. Dotted paths are errors."] = feedback_figures.trajectories(steered)
    if traced := [run for run in runs if len(run.trace)]:
        figures["What was added to the control value. Adaptation counts from each run's start."] = (
            feedback_figures.bias(traced)
        )
    return (
        [Section("Feedback", tables=[_performance(scores, calibration)] if scores else [], figures=figures)]
        if scores or figures
        else []
    )


def _timing(runs: Sequence[StoredRun]) -> list[Section]:
    rows: list[tuple[object, ...]] = []
    for run in (run for run in runs if len(run.trace)):
        lags, gaps = (
            run.trace[:, -1],
            sum(marker.label == GAP for marker in run.recording.markers) if run.recording else "-",
        )
        rows.append(
            (
                run.title,
                len(lags),
                *(f"{lag:.1f}" for lag in np.percentile(lags, [50, 99, 100])),
                np.sum(lags > 1000 * STEP_S),
                gaps,
            )
        )
    header = ("Run", "Steps", "Median lag (ms)", "99th percentile", "Largest", "Late steps", "Gaps")
    note = "Lag runs from the arrival of a step's last sample to its control value. Amplifier and screen add their own."
    return [Section("Timing", [note], tables=[[header, *rows]])] if rows else []


def _dependency(runs: list[StoredRun]) -> list[Section]:
    """The paper's section 3.4."""
    others = explained_by(runs)
    control = others.pop("", 0.0)
    if not others:
        return []
    name, largest = max(others.items(), key=lambda item: item[1])
    table = [
        ("Signal", "r² with the target"),
        ("control value", f"{control:.2f}"),
        *((key, f"{value:.2f}") for key, value in others.items()),
    ]
    if largest < control / 2:
        return [
            Section(
                "Muscles and eyes",
                ["EMG and EOG tell the targets apart far worse than the control value, so they do not explain it."],
                tables=[table],
            )
        ]
    warning = (
        f"{name} tells the targets apart at least half as well as the control value. "
        "Muscles or eyes cannot be ruled out."
    )
    return [Section("Muscles and eyes", warnings=[warning], tables=[table])]


def write_session_report(folder: SessionFolder, path: Path | None = None) -> Path:
    runs = [StoredRun(number, files) for number, files in enumerate(folder.runs(), 1)]
    summaries = [record.summary for file in folder.trainings() if (record := load_record(TrainingResult, file))]
    trainings = [
        training_section(summary, f"Calibration {number}" if len(summaries) > 1 else "Calibration")
        for number, summary in enumerate(summaries, 1)
    ]
    sections = [
        _overview(runs),
        *_feedback(runs, summaries[0] if summaries else None),
        *_dependency(runs),
        *_timing(runs),
        *trainings,
    ]
    path = path or folder.side("report.html")
    write_page(path, f"Experiment {folder.subject}, {folder.session}", sections)
    return path
