"""One self-contained HTML page."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from jinja2 import Environment, PackageLoader
from matplotlib.figure import Figure

from bbci_online.files.text import write_whole
from bbci_online.report.style import png
from bbci_online.version import __version__


@dataclass(frozen=True)
class Section:
    title: str
    paragraphs: Sequence[str] = ()
    warnings: Sequence[str] = ()
    tables: Sequence[Sequence[Sequence[object]]] = ()
    """The first row of each is its header."""
    figures: Mapping[str, Figure] = field(default_factory=dict)
    """By caption."""


def write_page(path: Path, title: str, sections: Sequence[Section]) -> None:
    environment = Environment(loader=PackageLoader("bbci_online.report", ""), autoescape=True, trim_blocks=True)
    environment.filters["png"] = lambda figure: b64encode(png(figure)).decode()
    write_whole(
        path, environment.get_template("page.html").generate(title=title, sections=sections, version=__version__)
    )
