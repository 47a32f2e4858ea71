"""The blocks of a page, and their assembly. All text is escaped by the template."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

import fem
from fem.analysis.derived.table import BLANK, Table

_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?[%\s\u2020\u2021]*")


@dataclass(frozen=True)
class Key:
    """One entry of a legend. Legends are HTML, so that names wrap and any script has its glyphs."""

    label: str
    colour: str
    mark: str = "line"  # or "area", "dot", "square", "triangle" or "diamond"
    dashes: tuple[float, ...] = ()


@dataclass(frozen=True)
class Picture:
    """A drawn figure; see `figures.picture`."""

    source: str  # a data URL
    title: str
    caption: str = ""
    legend: Sequence[Key] = ()


@dataclass(frozen=True)
class Fact:
    """A headline figure."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Facts:
    entries: Sequence[Fact]


@dataclass(frozen=True)
class Notice:
    """Lines that stand out. The tone is "good", "plain", "warning" or "stop"."""

    title: str
    lines: Sequence[str] = ()
    tone: str = "warning"


Block = str | Table | Picture | Facts | Notice  # a str is a paragraph


@dataclass(frozen=True)
class Section:
    """Sections appear by rising `order`. One without blocks is left out."""

    title: str
    order: int
    blocks: Sequence[Block]


def render_page(
    title: str, subtitle: str, sections: Iterable[Section], banner: Notice | None = None
) -> str:
    """One HTML page that needs no other file and runs no script."""
    shown = sorted((section for section in sections if section.blocks), key=lambda s: s.order)
    template = _environment().get_template("page.html")
    return template.render(
        title=title, subtitle=subtitle, sections=shown, banner=banner, version=fem.__version__
    )


def _numeric_columns(table: Table) -> list[bool]:
    columns = zip(*table.rows, strict=True)
    return [all(cell == BLANK or _NUMBER.fullmatch(cell) for cell in cells) for cells in columns]


def _size(cell: str) -> str:
    """Brief text stays on one line, long text wraps, and a huge word breaks anywhere."""
    if any(len(word) > 30 for word in cell.split()):
        return "long huge"
    return "long" if len(cell) > 18 else "brief"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("fem.output.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["numeric_columns"] = _numeric_columns
    environment.filters["size"] = _size
    return environment
