"""The figures of feedback runs."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbci_online.dsp.steps import STEP_S
from bbci_online.eeg.markers import HIT
from bbci_online.report.runs import StoredRun
from bbci_online.report.style import COLOURS, new_figure
from bbci_online.tasks.scoring import Trial

_PANELS_A_ROW = 3
_BIN_TRIALS = 20


def _panels(runs: Sequence[StoredRun]) -> tuple[Figure, Iterator[tuple[Axes, list[Trial]]]]:
    rows = -(-len(runs) // _PANELS_A_ROW)
    figure = new_figure(3.0 * rows)
    panels = [figure.add_subplot(rows, _PANELS_A_ROW, number, title=run.title) for number, run in enumerate(runs, 1)]
    return figure, zip(panels, (run.score.log if run.score else [] for run in runs), strict=True)


def trajectories(runs: Sequence[StoredRun]) -> Figure:
    figure, panels = _panels(runs)
    for axes, log in panels:
        for colour, target in zip(COLOURS, sorted({trial.target for trial in log}), strict=False):
            for trial in (trial for trial in log if trial.target == target):
                heights = trial.heights or STEP_S * np.arange(len(trial.path))
                axes.plot(
                    trial.path,
                    heights,
                    "-" if trial.outcome == HIT else ":",
                    color=colour,
                    linewidth=1,
                    alpha=0.7,
                    marker=".",
                    markevery=[-1],
                )
            axes.plot([], [], color=colour, label=f" {target}")
        axes.set(xlabel="position", ylabel="movement detector" if log[0].heights else "time in the trial (s)")
        axes.legend(loc="upper center", ncols=3, columnspacing=0.6, handlelength=1, fontsize=8)
        axes.margins(y=0.15)
    return figure


def bias(runs: Sequence[StoredRun]) -> Figure:
    figure, start = new_figure(2.4), 0.0
    axes = figure.subplots()
    for run in runs:
        minutes = start + run.trace[:, 0] / 60
        axes.plot(minutes, run.trace[:, -4], color=COLOURS[0], label="adaptation" * (not start))
        axes.plot(minutes, run.trace[:, -3], "--", color=COLOURS[1], label="operator" * (not start))
        axes.axvline(start, color="0.85", linewidth=1)
        start = minutes[-1]
    axes.set(xlabel="minutes of feedback", ylabel="bias")
    axes.legend()
    return figure


def learning_curve(runs: Sequence[StoredRun]) -> Figure:
    figure, start = new_figure(3.0), 0
    axes = figure.subplots()
    stages = {"classifier": "adapted classifier", "patches": "reselected patches", "bias": "unsupervised bias"}
    for run in runs:
        hits = 100 * np.array([trial.outcome == HIT for trial in (run.score.log if run.score else [])])
        stage = str(((run.settings and run.settings.paradigm) or {}).get("learning", "bias"))
        colour, edges = COLOURS[["classifier", "patches", "bias"].index(stage)], range(0, len(hits), _BIN_TRIALS)
        bins = [hits[edge : edge + _BIN_TRIALS] for edge in edges]
        axes.plot(
            [start + edge + len(part) / 2 for edge, part in zip(edges, bins, strict=True)],
            [part.mean() for part in bins],
            "o-",
            color=colour,
            linewidth=1,
        )
        axes.hlines(hits.mean(), start, start + len(hits), colour, linewidth=4, label=stages.pop(stage, ""))
        start += len(hits)
    axes.axhline(50, color="grey", linewidth=1)
    axes.set(xlabel="trial", ylabel="accuracy (%)", ylim=(20, 103))
    axes.legend(loc="lower right", ncols=3)
    return figure
