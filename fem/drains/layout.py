"""Where a zone of drains lies, and the walls that stand for its rows in plane strain."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DrainLayout:
    """What a mesh must follow of one [[drains]] table. Lengths in m.

    The extent is tiled with equal strips of width 2B, each with a wall at its middle. Methods
    without walls have none, and the mesh follows only the outline of the zone.
    """

    extent: tuple[float, float]
    depth: float  # of the tips, below the original ground above them
    walls: tuple[float, ...]  # x of each wall in a section
    half_width: float  # B, from a wall to the midline
    divisions: int  # least number of elements from a wall to the midline at refinement 1
