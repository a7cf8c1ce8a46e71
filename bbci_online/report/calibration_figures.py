"""The figures of a calibration on imagery."""

import numpy as np
from matplotlib.figure import Figure, SubFigure

from bbci_online.calibration.maps import Maps, Table
from bbci_online.calibration.summary import Summary
from bbci_online.report.scalp import draw_scalp
from bbci_online.report.style import COLOURS, DIVERGING, new_figure

_LINES = ("-", "--", ":", "-.")


def courses(summary: Summary, maps: Maps) -> Figure:
    figure = new_figure(5.0)
    grid = figure.subplots(2, len(maps.shown_channels), sharey="row", squeeze=False)
    rows = (
        (maps.frequencies_hz, maps.spectra_db, summary.band_hz, "frequency (Hz)", "power (dB)"),
        (maps.times_s, maps.erd_percent, summary.interval_s, "time after the cue (s)", "ERD (%)"),
    )
    for row, (x, curves, span, x_label, y_label) in zip(grid, rows, strict=True):
        for axes, channel in zip(row, maps.shown_channels, strict=True):
            axes.axvspan(*span, color="0.92")
            for number, (name, table) in enumerate(curves.items()):
                axes.plot(x, table[channel], _LINES[number % len(_LINES)], color=COLOURS[number], label=f" {name}")
            axes.set_xlabel(x_label)
        row[0].set_ylabel(y_label)
    for axes, channel in zip(grid[0], maps.shown_channels, strict=True):
        axes.set_title(maps.channels[channel])
    grid[0, -1].legend()
    return figure


def _by_channel_and_frequency(figure: Figure | SubFigure, maps: Maps, table: Table, label: str) -> None:
    axes, limit = figure.add_subplot(), float(np.abs(table).max()) or 1.0
    extent = (maps.frequencies_hz[0] - 0.5, maps.frequencies_hz[-1] + 0.5, len(table) - 0.5, -0.5)
    figure.colorbar(axes.imshow(table, DIVERGING, vmin=-limit, vmax=limit, aspect="auto", extent=extent), label=label)
    stride = -(-len(table) // 28)
    axes.set_yticks(range(0, len(table), stride), maps.channels[::stride], fontsize=7)
    axes.set_xlabel("frequency (Hz)")


def scalp_maps(summary: Summary, maps: Maps) -> Figure:
    figure = new_figure(4.8)
    left, right = figure.subfigures(1, 2, squeeze=False)[0]
    _by_channel_and_frequency(left, maps, maps.spectra_r2, "signed r²")
    within = (np.array(maps.times_s) >= summary.interval_s[0]) & (np.array(maps.times_s) <= summary.interval_s[1])
    erds = {name: np.array(table)[:, within].mean(axis=1) for name, table in maps.erd_percent.items()}
    limit = max(float(np.abs(values).max()) for values in erds.values())
    panels = [(f"ERD, {name} (±{limit:.0f} %)", values, limit) for name, values in erds.items()]
    panels.append((f"r² in the band (±{np.abs(maps.band_r2).max():.2f})", np.array(maps.band_r2), 0))
    for number, (title, values, reach) in enumerate(panels):
        axes = right.add_subplot(-(-len(panels) // 2), 2, number + 1)
        draw_scalp(axes, values, maps.channels, reach)
        axes.set_title(title)
    return figure


def filters(summary: Summary, maps: Maps) -> Figure:
    has_angles = any(shown.angles for shown in maps.filters)
    figure = new_figure(5.0 if has_angles else 3.7)
    grid = figure.subplots(2 + has_angles, len(maps.filters), squeeze=False)
    for column, shown in zip(grid.T, maps.filters, strict=True):
        draw_scalp(column[0], shown.pattern, maps.channels)
        column[0].set_title("weaker in {}\n{:g}-{:g} Hz\npattern".format(shown.weaker_in, *shown.band_hz))
        draw_scalp(column[1], shown.weights, maps.channels)
        column[1].set_title("spatial part" if has_angles else "filter")
        if shown.angles:
            draw_scalp(column[2], shown.angles, maps.channels, np.pi / 2)
            column[2].set_title("spectral part")
    return figure


def sparse_weights(summary: Summary, maps: Maps) -> Figure:
    figure = new_figure(4.0)
    _by_channel_and_frequency(figure, maps, maps.sparse_weights or [[0]], "weight")
    return figure
