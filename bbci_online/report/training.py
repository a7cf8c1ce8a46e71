"""The report of a calibration. The console shows the same figures."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from bbci_online.calibration.summary import Summary
from bbci_online.report import calibration_figures as imagery
from bbci_online.report import readiness_figures as readiness
from bbci_online.report.page import Section, write_page


@dataclass(frozen=True)
class Drawing:
    title: str
    caption: str
    draw: Callable[[], Figure]


def drawings(summary: Summary) -> list[Drawing]:
    if found := summary.readiness:
        return [
            Drawing(
                "Potentials",
                "Mean potentials, and their maps in the grey interval. Blue is negative.",
                partial(readiness.potentials, found),
            ),
            Drawing(
                "Weights",
                "The left-right classifier's weights, by time before the window's end.",
                partial(readiness.weights, found),
            ),
            Drawing(
                "Errors",
                "Cross-validated error by signal. Muscles begin to act at the dotted line.",
                partial(readiness.errors, found),
            ),
            Drawing(
                "Outputs",
                "Cross-validated outputs: the median, and the 10th to 90th percentiles.",
                partial(readiness.percentiles, found),
            ),
        ]
    if not (maps := summary.maps):
        return []
    second = summary.classes[1]
    listed = [
        (
            "Spectra and ERD",
            "Laplacian spectra and band power over time. Grey marks the band and the interval.",
            imagery.courses,
        ),
        (
            "Maps",
            f"Where the classes differ. Red r² is more power in '{second}'; blue ERD is a weaker rhythm.",
            imagery.scalp_maps,
        ),
        (
            "Patterns and filters",
            "The most telling filters. Their patterns should lie over the motor cortex.",
            imagery.filters,
        ),
        (
            "Sparse weights",
            "What the sparse classifier picks when given every channel and frequency.",
            imagery.sparse_weights,
        ),
    ]
    return [
        Drawing(title, caption, partial(draw, summary, maps))
        for title, caption, draw in listed[: 4 if maps.sparse_weights else 3]
    ]


def training_section(summary: Summary, title: str = "Calibration") -> Section:
    table = [("Finding", ""), *summary.lines().items(), ("Recordings", ", ".join(summary.recordings))]
    return Section(
        title, [summary.verdict], summary.warnings, [table], {item.caption: item.draw() for item in drawings(summary)}
    )


def write_training_report(summary: Summary, path: Path) -> None:
    write_page(path, "Calibration report", [training_section(summary, "Result")])
