"""The table and the report of an evaluation."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from bbci_online.evaluation.comparison import Comparison
from bbci_online.evaluation.replay import DECISION_S, Result
from bbci_online.files.tables import write_table
from bbci_online.report.page import Section, write_page
from bbci_online.report.style import COLOURS, MARKERS, new_figure


def _by_subject(comparison: Comparison) -> Figure:
    accuracies = comparison.accuracies()
    limits = {result.subject: result.chance_limit for result in comparison.results if result.chance_limit}
    order = sorted(limits, key=lambda name: np.mean([found[name] for found in accuracies.values() if name in found]))
    figure = new_figure(3.6)
    axes = figure.subplots()
    axes.step(
        range(len(order)), [100 * limits[name] for name in order], where="mid", color="grey", label="chance limit"
    )
    for number, (method, found) in enumerate(accuracies.items()):
        values = [100 * found.get(name, np.nan) for name in order]
        axes.plot(values, MARKERS[number % len(MARKERS)], color=COLOURS[number % len(COLOURS)], label=method)
    axes.set_xticks(range(len(order)), order, rotation=90)
    axes.set_ylabel("accuracy (%)")
    axes.legend()
    return figure


def _against_first(comparison: Comparison) -> Figure:
    (first, ours), *others = comparison.accuracies().items()
    figure = new_figure(3.2 * -(-len(others) // 3))
    for number, (method, theirs) in enumerate(others, 1):
        axes, shared = figure.add_subplot(-(-len(others) // 3), 3, number), [name for name in ours if name in theirs]
        axes.plot([20, 100], [20, 100], color="grey", linewidth=1)
        axes.scatter([100 * theirs[name] for name in shared], [100 * ours[name] for name in shared], color=COLOURS[0])
        axes.set(xlabel=f"{method} (%)", ylabel=f"{first} (%)", aspect=1)
    return figure


def write_results(comparison: Comparison, folder: Path) -> tuple[Path, Path]:
    table, report = folder / "results.csv", folder / "report.html"
    write_table(table, Result.model_fields, (result.model_dump().values() for result in comparison.results))
    rows = [
        (
            item.subject,
            item.method,
            item.trials,
            f"{item.accuracy:.1%}",
            f"{item.chance_limit:.1%}",
            f"{item.auc:.2f}",
            f"{item.itr_bits_per_min:.2f}",
        )
        for item in comparison.results
        if not item.error
    ]
    method = (
        "Each run was replayed through the live decoder, trained on the subject's other runs. A trial's decision is "
        "the mean output {:g} to {:g} s after the cue. Chance limits are at the 5 % level, and p values are not "
        "corrected for the number of pairs.".format(*DECISION_S)
    )
    figures = {"Accuracy by subject": _by_subject(comparison)}
    if len(comparison.accuracies()) > 1:
        figures["Each subject is a point; above the line, the first method is better"] = _against_first(comparison)
    failures = [f"{item.subject}, {item.method}: {item.error}" for item in comparison.results if item.error]
    sections = [
        Section("Methods", [method], failures, [comparison.mean_rows(), comparison.test_rows()], figures),
        Section(
            "Subjects", tables=[[("Subject", "Method", "Trials", "Accuracy", "Chance limit", "AUC", "Bits/min"), *rows]]
        ),
    ]
    write_page(report, "Comparison of methods", sections)
    return table, report
