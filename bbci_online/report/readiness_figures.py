"""The figures of a calibration on key presses, after Figs. 4 and 7 to 9 of the Berlin BCI paper."""

import numpy as np
from matplotlib.figure import Figure

from bbci_online.calibration.maps import ReadinessMaps
from bbci_online.dsp.slow_potential import BEFORE_EMG_S, POINT_S, POINTS
from bbci_online.report.scalp import draw_scalp
from bbci_online.report.style import COLOURS, MARKERS, new_figure

_MAPPED_S = (-0.25, -0.1)
_FROM_PRESS = "time from the key press (ms)"


def potentials(maps: ReadinessMaps) -> Figure:
    times, erps = np.array(maps.erp_times_s), {name: np.array(table) for name, table in maps.erps_uv.items()}
    means = {name: erp[:, (times >= _MAPPED_S[0]) & (times <= _MAPPED_S[1])].mean(axis=1) for name, erp in erps.items()}
    difference, figure = np.subtract(*means.values()), new_figure(5.0)
    above, below = figure.subfigures(2, 1, squeeze=False)[:, 0]
    for number, channel in enumerate((difference.argmax(), difference.argmin()), 1):
        axes = above.add_subplot(1, 2, number)
        axes.axvspan(*(1000 * time for time in _MAPPED_S), color="0.92")
        for (name, erp), colour, line in zip(erps.items(), COLOURS, ("-", "--"), strict=False):
            axes.plot(1000 * times, erp[channel], line, color=colour, label=f" {name}")
        axes.set(title=maps.channels[channel], xlabel=_FROM_PRESS, ylabel="µV")
        axes.legend()
    limit = max(float(np.abs(values).max()) for values in means.values())
    for number, (name, values) in enumerate((means | {" - ".join(means): difference}).items(), 1):
        axes = below.add_subplot(1, 3, number)
        draw_scalp(axes, values, maps.channels, limit)
        axes.set_title(f"{name} (±{limit:.1f} µV)")
    return figure


def weights(maps: ReadinessMaps) -> Figure:
    figure, table = new_figure(2.6), np.array(maps.weights)
    for point, axes in enumerate(figure.subplots(1, POINTS)):
        draw_scalp(axes, table[:, point], maps.channels, float(np.abs(table).max()))
        axes.set_title(f"{1000 * POINT_S * (point - POINTS):.0f} to {1000 * POINT_S * (point + 1 - POINTS):.0f} ms")
    return figure


def errors(maps: ReadinessMaps) -> Figure:
    figure = new_figure(3.2)
    axes = figure.subplots()
    for (kind, shares), colour, marker in zip(maps.errors.items(), COLOURS, MARKERS, strict=False):
        axes.plot(
            1000 * np.array(maps.times_s), 100 * np.array(shares), marker=marker, markersize=4, color=colour, label=kind
        )
    axes.axhline(50, color="grey", linewidth=1)
    axes.axvline(1000 * BEFORE_EMG_S, color="grey", linestyle=":")
    axes.set(xlabel=f"end of the window, {_FROM_PRESS}", ylabel="error (%)", ylim=(-2, 65))
    axes.legend()
    return figure


def percentiles(maps: ReadinessMaps) -> Figure:
    figure, times = new_figure(3.2), 1000 * np.array(maps.times_s)
    sides, detector = figure.subplots(1, 2)
    for (name, table), axes, colour in zip(maps.percentiles.items(), (sides, sides, detector), COLOURS, strict=False):
        for low in range(3):
            axes.fill_between(times, table[low], table[-1 - low], color=colour, alpha=0.2, linewidth=0)
        axes.plot(times, table[3], color=colour, label=f" {name}")
        axes.axhline(0, color="grey", linewidth=1)
        axes.set(xlabel=_FROM_PRESS, ylabel="output")
        axes.legend()
    return figure
