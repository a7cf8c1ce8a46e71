"""Values on the scalp, seen from above."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from numpy.typing import ArrayLike
from scipy.interpolate import RBFInterpolator
from scipy.spatial import KDTree

from bbci_online.eeg.positions import map_positions
from bbci_online.report.style import COLOURS, DIVERGING

_LEAST_POSITIONS = 4


def draw_scalp(axes: Axes, values: ArrayLike, channels: Sequence[str], limit: float | None = None) -> None:
    """Blue is negative and red positive, and only near electrodes. Without positions, bars by channel."""
    values, positions = np.asarray(values), map_positions(channels)
    limit = limit or float(np.abs(values).max()) or 1.0
    if len(positions) < _LEAST_POSITIONS:
        axes.bar(range(len(values)), values, color=COLOURS[0])
        axes.set_xticks(
            range(len(values)) if len(values) <= 16 else [], channels if len(values) <= 16 else [], rotation=90
        )
        axes.set(ylim=(-1.05 * limit, 1.05 * limit), yticks=[0])
        return
    points = np.array(list(positions.values()))
    grid = np.stack(np.meshgrid(*[np.linspace(-1, 1, 72)] * 2), axis=-1).reshape(-1, 2)
    image = RBFInterpolator(points, values[list(positions)], kernel="linear", smoothing=1e-6)(grid)
    tree = KDTree(points)
    reach = 0.8 * np.median(tree.query(points, 2)[0][:, 1])
    opacity = np.clip((1.4 * reach - tree.query(grid)[0]) / (0.4 * reach), 0, 1)
    shown = axes.imshow(
        image.reshape(72, 72),
        DIVERGING,
        vmin=-limit,
        vmax=limit,
        origin="lower",
        extent=(-1, 1, -1, 1),
        alpha=opacity.reshape(72, 72),
        interpolation="bilinear",
    )
    outline = Circle((0, 0), 1, fill=False, linewidth=1)
    axes.add_patch(outline)
    shown.set_clip_path(outline)
    axes.plot([-0.12, 0, 0.12], [0.99, 1.12, 0.99], "k", linewidth=1)
    axes.plot(*points.T, "k.", markersize=1.5)
    axes.set(xlim=(-1.05, 1.05), ylim=(-1.05, 1.15))
    axes.set_axis_off()
