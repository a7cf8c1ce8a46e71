"""How all figures look. They are drawn without pyplot, so that any thread can make one."""

import warnings
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart for colour-blind people.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
MARKERS = "os^Dv<>"
DIVERGING = "RdBu_r"
WIDTH_INCHES = 9.0
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    # Class and channel names are text, whatever dollar signs they hold.
    "text.parse_math": False,
}


def new_figure(height_inches: float) -> Figure:
    matplotlib.rcParams.update(_STYLE)
    return Figure((WIDTH_INCHES, height_inches), layout="constrained")


def png(figure: Figure, dpi: float = 110) -> bytes:
    content = BytesIO()
    figure.set_dpi(dpi)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        FigureCanvasAgg(figure).print_png(content, metadata={"Software": None})
    return content.getvalue()
