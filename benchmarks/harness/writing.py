"""Outcomes as Markdown and pictures, in an output folder and in the manual."""

import io
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from benchmarks.harness.cases import Case
from benchmarks.harness.outcome import Outcome, Row

_HEADER = ("Quantity", "Reference", "Source", "Computed", "Error", "Tolerance", "Result")
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.grid": True,
    "grid.color": "0.9",
    "legend.fontsize": 8,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
}


def _cells(row: Row) -> tuple[str, ...]:
    def share(value: float | None, sign: str) -> str:
        if value is None:
            return ""
        rounded = float(f"{value * (100 if row.relative else 1):.2g}")
        return f"{rounded:{sign}g}" + "%" * row.relative

    reference = "" if row.reference is None else f"{row.bound or ''} {row.reference:.5g}".strip()
    numbers = f"{row.computed:.5g}", share(row.error, "+"), share(row.tolerance, "")
    return row.quantity.replace("|", r"\|"), reference, row.source or "", *numbers, row.verdict


def table(rows: Sequence[Row], aligned: bool = False) -> str:
    """A Markdown table; `aligned` pads it for a terminal."""
    lines = [_HEADER, ("---",) * len(_HEADER), *map(_cells, rows)]
    widths = [max(map(len, column)) * aligned for column in zip(*lines, strict=True)]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def picture(draw: Callable[[Any], None]) -> bytes:
    """A PNG with a palette, which is a third of the size of one in full colour."""
    import matplotlib
    from matplotlib.figure import Figure
    from PIL import Image

    full, small = io.BytesIO(), io.BytesIO()
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(8, 3.4), layout="constrained")
        draw(figure)
        figure.savefig(full, format="png", dpi=100)
    image = Image.open(full).convert("RGB").quantize(96, Image.Quantize.FASTOCTREE)
    image.save(small, format="png", optimize=True)
    return small.getvalue()


def section(case: Case, outcome: Outcome) -> str:
    """The Markdown of a case, for a page that has the folder `figures` beside it."""
    command = f"`python -m benchmarks {case.name}`" + " (long)" * case.is_long
    figure = f"![{case.title}](figures/{case.name}.png)" if outcome.draw else ""
    parts = f"### {case.title}", command, case.description, table(outcome.rows), *outcome.notes
    return "\n\n".join(part for part in (*parts, figure) if part) + "\n"


def save_figure(folder: Path, case: Case, png: bytes | None) -> None:
    if png is not None:
        (folder / "figures").mkdir(parents=True, exist_ok=True)
        (folder / "figures" / f"{case.name}.png").write_bytes(png)


def update_docs(docs: Path, case: Case, text: str) -> None:
    """Rewrite a case's block on the page that has it, or else add it to verification.md."""
    start, end = f"<!-- case {case.name} -->", "<!-- end -->"
    block = f"{start}\n{text}{end}"
    pattern = re.compile(f"{re.escape(start)}.*?{end}", re.DOTALL)
    for page in sorted(docs.glob("*.md")):
        content, count = pattern.subn(lambda _: block, page.read_text("utf-8"))
        if count:
            page.write_text(content, "utf-8")
            return
    with (docs / "verification.md").open("a", encoding="utf-8") as file:
        file.write(f"\n{block}\n")
