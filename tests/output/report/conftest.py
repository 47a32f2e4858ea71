"""Small models, and a reader of rendered pages."""

import base64
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from fem.analysis.run import Analysis
from fem.model import Model

CLAY = {
    "model": "linear-elastic",
    "unit_weight": 16,
    "young": 1000,
    "poisson": 0,
    "kh": 2e-3,
    "kv": 1e-3,
}


class Page(HTMLParser):
    """The tags, text, tables and pictures of a page."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.tables, self.pictures, self.links = set(), "", {}, {}, []
        self._into = None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.tags.add(tag)
        self.links += [attrs[key] for key in ("src", "href") if key in attrs]
        self._into = tag
        if tag == "img":
            svg = ElementTree.fromstring(base64.b64decode(attrs["src"].partition(",")[2]))
            texts = ["".join(text.itertext()) for text in svg.findall(".//{*}text")]
            self.pictures.setdefault(attrs["alt"], texts)
        elif tag == "tr":
            self._rows.append([])
        elif tag in ("td", "th"):
            self._rows[-1].append("")

    def handle_endtag(self, tag):
        self._into = None

    def handle_data(self, data):
        self.text += data * (self._into != "style")
        if self._into == "caption":
            self._rows = self.tables[data] = []
        elif self._into in ("td", "th"):
            self._rows[-1][-1] += data

    def table(self, title):
        """{first cell: {heading: cell}}."""
        headings, *rows = self.tables[title]
        return {row[0]: dict(zip(headings, row, strict=True)) for row in rows}


@pytest.fixture(scope="session")
def read_page():
    return Page


@pytest.fixture(scope="session")
def analyse():
    """A column of 4 m of elastic clay under 50 kPa, which settles 0.2 m; with changes to it."""
    model = Model(
        analysis={"mode": "plane-strain", "geometry": "unit-cell", "water_unit_weight": 10},
        ground={"layers": [{"material": "clay", "thickness": 4}]},
        materials={"clay": CLAY},
        stages=[
            {"name": "load", "duration": 0, "surcharge": 50},
            {"name": "wait", "duration": 400},
        ],
    )
    return lambda changes=None: Analysis(model.with_values(changes or {}))
