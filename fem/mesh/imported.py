"""Make a Mesh of the user's own file, by the groups that [mesh] names."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import Fault, InputError
from fem.mesh.labels import bounded_mesh
from fem.mesh.limits import check_size
from fem.mesh.mesh import Mesh
from fem.mesh.msh_file import NO_SAVE_ALL, MshFile, read_msh
from fem.mesh.soundness import detached, first_defect, place
from fem.mesh.topology import add_middle_nodes, anticlockwise, find_sides, side_owners
from fem.model import Model
from fem.model.faults import suggestion


def import_mesh(model: Model, path: Path) -> Mesh:
    """Read a Gmsh file, mend what is harmless and refuse what is not."""
    try:
        file = read_msh(path)
        check_size(len(file.triangles), "mesh.file", "Mesh it more coarsely")
        _refuse(*_unknown_groups(model, file))
        points, triangles, lines = _six_node_triangles(file)
        if defect := first_defect(points, triangles, file.surfaces, model.is_axisymmetric):
            raise InputError(defect)
        names, material = _materials(model, file)
        mesh = bounded_mesh(points, triangles, names, material, _lifts(model, file))
        groups = {name: find_sides(triangles, ends) for name, ends in lines.items()}
        _refuse(*_unsupported_lifts(file, mesh), *_loose_lines(file, groups))
        _refuse(*_misplaced_drains(model, mesh, groups))
    except InputError as error:
        raise InputError(*error.faults, file=model.source) from error.__cause__
    return replace(mesh, groups=groups, walls=_walls(model, groups))


def _refuse(*faults: Fault) -> None:
    if faults:
        raise InputError(*faults)


def _unknown_groups(model: Model, file: MshFile) -> Iterator[Fault]:
    spec = model.mesh
    groups = {"surface": file.surfaces, "line": file.lines}
    wanted = [
        *(
            (f"mesh.{key}", name, "surface")
            for key in ("materials", "lifts")
            for name in getattr(spec, key)
        ),
        *(
            (f"mesh.{key}", name, "line")
            for key in ("loads", "drains")
            for name in getattr(spec, key)
        ),
        *((f"mesh.boundaries.{i}.group", b.group, "line") for i, b in enumerate(spec.boundaries)),
    ]
    for key, name, kind in wanted:
        entity = "Physical Surface" if kind == "surface" else "Physical Curve"
        if name in groups[kind]:
            if not len(groups[kind][name]):
                yield Fault(key, f'the group "{name}" has no elements', NO_SAVE_ALL)
        elif name in file.surfaces or name in file.lines:
            yield Fault(key, f'"{name}" is not a group of {kind}s', f"Name a {entity}")
        else:
            remedy = suggestion(name, groups[kind]) if groups[kind] else f"Add it as a {entity}"
            yield Fault(key, f'the mesh has no group of {kind}s named "{name}"', remedy)


def _six_node_triangles(file: MshFile) -> tuple[Floats, Ints, dict[str, Ints]]:
    """Points, anticlockwise triangles and the ends of lines, without the unused nodes."""
    used, nodes = np.unique(file.triangles, return_inverse=True)
    points = file.points[used]
    triangles = anticlockwise(points, nodes.reshape(file.triangles.shape))
    if triangles.shape[1] == 3:
        points, triangles = add_middle_nodes(points, triangles)
    number = np.full(len(file.points), len(points))  # a node of no triangle, so of no side
    number[used] = np.arange(len(used))
    return points, triangles, {name: number[ends] for name, ends in file.lines.items()}


def _materials(model: Model, file: MshFile) -> tuple[list[str], Ints]:
    names = list(model.materials)
    mapped = {name: name for name in file.surfaces if name in names} | model.mesh.materials
    values = {group: float(names.index(name)) for group, name in mapped.items()}
    material = _spread(file, values, "materials", missing=-1).astype(int)
    if (bare := material < 0).any():
        groups = [f'"{name}"' for name, cells in file.surfaces.items() if bare[cells].any()]
        if not groups:
            where = place(file.points[file.triangles[bare][0]])
            raise InputError(Fault("mesh.file", f"triangles {where} are in no group", NO_SAVE_ALL))
        cause = f"no material is given for the triangles of {', '.join(groups)}"
        remedy = f'Add materials = {{ {groups[0]} = "..." }} with one of: {", ".join(names)}'
        raise InputError(Fault("mesh.materials", cause, remedy))
    return names, material


def _lifts(model: Model, file: MshFile) -> Floats:
    lift = _spread(file, dict(model.mesh.lifts), "lifts", missing=0)
    if lift.all():
        raise InputError(Fault("mesh.lifts", "leave no ground", "List only the groups of fill"))
    return lift


def _unsupported_lifts(file: MshFile, mesh: Mesh) -> Iterator[Fault]:
    for height in np.unique(mesh.lift):
        placed = np.flatnonzero(mesh.lift <= height)
        if len(loose := placed[detached(mesh.triangles[placed])]):
            group = next(name for name, cells in file.surfaces.items() if loose[0] in cells)
            cause = f'"{group}" is joined to nothing at a fill height of {height:g} m'
            yield Fault("mesh.lifts", cause, "List every lift, with heights that rise upward")
            return


def _spread(file: MshFile, values: dict[str, float], key: str, missing: float) -> Floats:
    """Give each triangle the value of its groups, which must agree."""
    spread = np.full(len(file.triangles), float(missing))
    for group, value in values.items():
        cells = file.surfaces[group]
        clash = cells[(spread[cells] != missing) & (spread[cells] != value)]
        if len(clash):
            other = next(g for g in values if values[g] != value and clash[0] in file.surfaces[g])
            cause = f'"{other}" and "{group}" share triangles but give them different {key}'
            raise InputError(Fault(f"mesh.{key}", cause, "Put each surface in only one of them"))
        spread[cells] = value
    return spread


def _loose_lines(file: MshFile, groups: dict[str, Ints]) -> Iterator[Fault]:
    for name, line in groups.items():
        if (loose := line[:, 2] < 0).any():
            where = place(file.points[file.lines[name][loose][0]])
            cause = f'the line "{name}" does not follow the sides of triangles {where}'
            remedy = (
                "Embed it with `Curve{...} In Surface{...};` or BooleanFragments, and put the "
                "surfaces beside it in a Physical Surface"
            )
            yield Fault("mesh.file", cause, remedy)


def _misplaced_drains(model: Model, mesh: Mesh, groups: dict[str, Ints]) -> Iterator[Fault]:
    for index, zone in enumerate(model.drains):
        mapped = zone.name in model.mesh.drains.values()
        if zone.has_walls and not mapped:
            remedy = 'Name the zone and map its lines in mesh.drains, or set method = "smeared"'
            yield Fault(f"drains.{index}", "has no lines in the mesh", remedy)
        elif mapped and not zone.has_walls:
            cause = f'"{zone.name}" has no use for lines, as its method is "{zone.method}"'
            yield Fault("mesh.drains", cause, 'Remove the entry, or set method = "interface"')
    for name in model.mesh.drains:
        line = groups[name]
        owners = side_owners(mesh.triangles, line)
        in_ground = ((owners >= 0) & (mesh.lift[owners] == 0)).any(axis=1)
        if not in_ground.all():
            cause = f'"{name}" runs through the fill {place(mesh.points[line[~in_ground][0]])}'
            yield Fault("mesh.drains", cause, "End the drains at the original ground")


def _walls(model: Model, groups: dict[str, Ints]) -> dict[int, Ints]:
    walls = {}
    for index, zone in enumerate(model.drains):
        if lines := [groups[g] for g, name in model.mesh.drains.items() if name == zone.name]:
            walls[index] = np.unique(np.vstack(lines), axis=0)
    return walls
