"""Read a Gmsh .msh file, through meshio, into triangles and named groups."""

import codecs
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import Fault, InputError
from fem.mesh.limits import check_size

MAX_BYTES = 300_000_000
DIMENSIONS = {"vertex": 0, "line": 1, "line3": 1, "triangle": 2, "triangle6": 2}
NAMES_BLOCK = re.compile(rb"\$PhysicalNames\b(.*?)\$EndPhysicalNames[^\n]*\n", re.DOTALL)
NAME_ROW = re.compile(r'^[ \t]*(\d)[ \t]+(\d+)[ \t]+"?(.*?)"?[ \t\r]*$', re.MULTILINE)
SAVE_AGAIN = "Save it again from Gmsh, in format 2.2 or 4.1"
NO_SAVE_ALL = "Put every surface in a physical group and save with Mesh.SaveAll = 0"

Names = dict[tuple[int, int], str]  # by dimension and tag


@dataclass(frozen=True)
class MshFile:
    """What a file holds. Each triangle appears once; unused points are still there."""

    points: Floats  # (n, 2)
    triangles: Ints  # (m, 3) or (m, 6)
    surfaces: dict[str, Ints]  # indices of triangles, by group
    lines: dict[str, Ints]  # end nodes (k, 2), by group


def file_error(path: Path, cause: str, remedy: str) -> InputError:
    """The error for a fault in the mesh file as a whole."""
    return InputError(Fault("mesh.file", f"{path.name} {cause}", remedy))


def read_msh(path: Path) -> MshFile:
    """Read format 2.2 or 4.1, text or binary. A group without a name goes by its number."""
    content, names = _with_plain_names(_read_bytes(path))
    mesh = _parse(path, content)
    _check_cells(path, mesh)
    cells, surfaces = _collect(mesh, names, dimension=2)
    _check_points(path, mesh.points[np.unique(cells)])
    check_size(len(cells) / 2, "mesh.file", "Mesh it more coarsely")  # some may be doubled
    # Format 2.2 repeats an element for each of its groups.
    corners = np.sort(cells[:, :3], axis=1)
    _, first, triangle = np.unique(corners, axis=0, return_index=True, return_inverse=True)
    ends, lines = _collect(mesh, names, dimension=1)
    return MshFile(
        points=mesh.points[:, :2],
        triangles=cells[first],
        surfaces={name: np.unique(triangle.ravel()[rows]) for name, rows in surfaces.items()},
        lines={name: np.unique(np.sort(ends[rows]), axis=0) for name, rows in lines.items()},
    )


def _read_bytes(path: Path) -> bytes:
    if path.suffix.lower() == ".geo":
        remedy = f'Mesh it with `gmsh -2 -order 2 "{path.name}"` and name the .msh file here'
        raise file_error(path, "is a script, which could run any command, not a mesh", remedy)
    try:
        if path.stat().st_size > MAX_BYTES:
            raise file_error(path, f"is over {MAX_BYTES // 10**6} MB", "Mesh it more coarsely")
        content = path.read_bytes()
    except OSError as error:
        remedy = f"Check the name; it was looked for in {path.parent}"
        raise file_error(path, f"cannot be read ({error.strerror})", remedy) from error
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16", errors="replace").encode()
    content = content.removeprefix(codecs.BOM_UTF8).lstrip()
    if not content.startswith((b"$MeshFormat", b"$Comments")):
        raise file_error(path, "is not a Gmsh .msh file", SAVE_AGAIN)
    if b"$EndNodes" not in content or b"$EndElements" not in content:
        raise file_error(path, "is cut short, or holds no mesh", f"Mesh it in 2-D. {SAVE_AGAIN}")
    return content


def _with_plain_names(content: bytes) -> tuple[bytes, Names]:
    """Take the groups' names out of the file, and give meshio "dimension:tag" in their place.

    It would lose one of two groups with the same name, and every entity that is listed reversed,
    which format 4.1 marks with a negative tag.
    """
    block = NAMES_BLOCK.search(content)
    if block is None:
        return content, {}
    try:
        text = block[1].decode()
    except UnicodeDecodeError:
        text = block[1].decode("cp1252", errors="replace")
    names = {(int(dimension), int(tag)): name for dimension, tag, name in NAME_ROW.findall(text)}
    rows = [f'{dim} {signed} "{dim}:{signed}"\n' for dim, tag in names for signed in (tag, -tag)]
    plain = f"$PhysicalNames\n{len(rows)}\n{''.join(rows)}$EndPhysicalNames\n"
    return content[: block.start()] + plain.encode() + content[block.end() :], names


def _parse(path: Path, content: bytes) -> Any:
    import meshio.gmsh

    with tempfile.TemporaryFile() as copy:  # meshio needs a real file
        copy.write(content)
        copy.seek(0)
        try:
            return meshio.gmsh.main.read_buffer(copy)
        except Exception as error:  # a damaged file raises almost any type
            if "gmsh:physical" in str(error):
                cause = "holds elements outside every physical group"
                raise file_error(path, cause, NO_SAVE_ALL) from error
            cause = f"is damaged, or in a form that cannot be read ({error!r:.100})"
            raise file_error(path, cause, SAVE_AGAIN) from error


def _check_cells(path: Path, mesh: Any) -> None:
    kinds = {block.type for block in mesh.cells}
    if any(block.dim == 3 for block in mesh.cells):
        raise file_error(path, "is a 3-D mesh", "Draw the section in the x-y plane; use `gmsh -2`")
    if other := sorted(kinds - DIMENSIONS.keys()):
        cause = f"has {', '.join(other)} elements; only three- and six-node triangles are solved"
        raise file_error(path, cause, "Remove Recombine, and mesh with order 1 or 2")
    if not kinds & {"triangle", "triangle6"}:
        raise file_error(path, "has no triangles", "Add Physical Surface groups; use `gmsh -2`")
    if kinds >= {"triangle", "triangle6"}:
        raise file_error(path, "mixes three- and six-node triangles", "Mesh it with one order")
    if any(block.data.min(initial=0) < 0 for block in mesh.cells):
        raise file_error(path, "has elements with nodes that it does not list", SAVE_AGAIN)


def _check_points(path: Path, points: Floats) -> None:
    if not np.isfinite(points).all():
        raise file_error(path, "has coordinates that are not numbers", SAVE_AGAIN)
    if np.ptp(points[:, 2]) > 1e-9 * np.ptp(points, axis=0).max():
        raise file_error(path, "does not lie in the x-y plane", "Draw it with y upward and z = 0")


def _collect(mesh: Any, names: Names, dimension: int) -> tuple[Ints, dict[str, Ints]]:
    """The triangles, or the ends of the lines, with the rows that belong to each group."""
    cells: list[Ints] = []
    rows = {name: [np.arange(0)] for (of, _), name in names.items() if of == dimension}
    for index, block in enumerate(mesh.cells):
        if DIMENSIONS[block.type] != dimension:
            continue
        own = sum(map(len, cells)) + np.arange(len(block))
        cells.append(block.data[:, :2] if dimension == 1 else block.data)
        for tag, members in _members(mesh, index):
            rows.setdefault(names.get((dimension, tag), str(tag)), []).append(own[members])
    joined = np.vstack(cells).astype(int) if cells else np.empty((0, 2), dtype=int)
    return joined, {name: np.concatenate(parts) for name, parts in rows.items()}


def _members(mesh: Any, block: int) -> list[tuple[int, Ints]]:
    """The tags of the groups in one block of cells, each with its cells there."""
    members = [
        (abs(int(key.split(":")[1])), cells[block].astype(int))
        for key, cells in mesh.cell_sets.items()
        if not key.startswith("gmsh:") and len(cells[block])
    ]
    if "gmsh:physical" in mesh.cell_data:
        tags = np.abs(mesh.cell_data["gmsh:physical"][block])
        members += [(int(tag), np.flatnonzero(tags == tag)) for tag in np.unique(tags) if tag]
    return members
