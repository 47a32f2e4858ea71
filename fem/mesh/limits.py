"""The largest mesh that is accepted."""

from fem.errors import Fault, InputError

MAX_UNKNOWNS = 2_000_000
UNKNOWNS_PER_TRIANGLE = 4.5  # two nodes with two displacements, and half a pressure node


def check_size(triangles: float, key: str, remedy: str) -> None:
    """Refuse a mesh of about this many triangles if it is too large to solve."""
    unknowns = triangles * UNKNOWNS_PER_TRIANGLE
    if not unknowns <= MAX_UNKNOWNS:
        cause = f"the mesh would have about {unknowns:,.0f} unknowns; the limit is {MAX_UNKNOWNS:,}"
        raise InputError(Fault(key, cause, remedy))
