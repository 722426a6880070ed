"""Shell forces of OpenSees, and the axes that they are in."""

import re

import numpy as np

from rcpost.model import Axes, ForceTable, InputError, Kind, Mesh, NeedsSetting
from rcpost.model.arrays import Floats, Ints, Texts
from rcpost.model.axes import dot, turn
from rcpost_adapters.common.geometry import snapped
from rcpost_adapters.common.tables import NO_SHEAR, TOP_POSITIVE, ForceBlock, table_of
from rcpost_adapters.opensees.responses import SHELLS, Results

VERSION_SETTING = "opensees_version"
# The forces on the nodes confirm a section's forces that need a factor within these. ASDShellT3 reports its shear
# √(1 + 0.1 L²/h²) times too large, where L is its longest side, as it leaves out its own stabilising factor.
_CONFIRMED, _CONFIRMED_TRIANGLE_SHEAR = (0.6, 1.4), (0.02, 1.4)


def shell_tables(results: Results) -> list[ForceTable]:
    tables = []
    for layout, ids, stored in results.of(Kind.SHELL, "sections"):
        name = layout.element_class
        if name not in SHELLS or layout.width % 8:
            results.notices.append(f"the axes of {name} are not known, so its forces were left out.")
            continue
        values = stored.reshape(len(ids), len(results.cases), -1, 8).swapaxes(1, 2) * TOP_POSITIVE
        rule = SHELLS[name][1]
        axes = Axes(rule) if rule else _asd_axes(results, name, ids, values)
        block = ForceBlock(ids, values)
        if "DKG" in name:
            block.without_shear = ids
            results.notices.append(f"{name} elements {NO_SHEAR}")
        if not np.nan_to_num(values).any():
            results.notices.append(f"all forces of {name} are zero. Under algorithm Linear, use Newton instead.")
        factors = results.options.factors(Kind.SHELL, results.place)
        tables.append(table_of(Kind.SHELL, [block], results.cases, factors, axes, results.place))
    return tables


def _asd_axes(results: Results, name: str, ids: Texts, values: Floats) -> Axes:
    """Measured if the nodal forces are there; else as STKO states them; else the default of the solver's version."""
    mesh, corners = results.mesh, int(name[-1])
    if mesh is not None and ((cells := mesh.find(Kind.SHELL, ids)) >= 0).all():
        nodal = results.lookup(Kind.SHELL, "global", ids, 6 * corners).reshape(len(ids), -1, corners, 6)
        if (x := _measured_x(mesh, cells, nodal, values)) is not None:
            return Axes(ids=ids, x=x)
        if results.x is not None and np.isfinite(results.x[cells]).all():
            results.notices.append(f"{name} forces are taken to be in STKO's local axes. Record 'force' to be sure.")
            return Axes(ids=ids, x=results.x[cells])
    turned = _version(results, name) < (3, 8)
    rule = "across its first edge" if turned else "along its first edge, or between the middles of a quad's sides"
    results.notices.append(f"{name} is taken to have no -local option, so that x lies {rule}.")
    return Axes("edge", ids=ids, angles=np.full(len(ids), -90.0)) if turned else Axes("midside")


def _version(results: Results, name: str) -> tuple[int, ...]:
    stated = results.options.settings.get(VERSION_SETTING)
    if stated is not None and not re.fullmatch(r"\d+(\.\d+)+", str(stated)):
        raise InputError(f"[results] {VERSION_SETTING}", f'"{stated}" is not a version', 'Write, for example, "3.8.0".')
    version = results.version or (tuple(map(int, str(stated).split("."))) if stated else ())
    if not version:
        cause = f"the axes of {name} turned by 90 degrees between OpenSees 3.7 and 3.8, and the file has no version"
        remedy = f'State {VERSION_SETTING} = "3.8.0" under [results], or record the response "force" too.'
        raise NeedsSetting(results.place, cause, remedy, VERSION_SETTING, "3.8.0")
    if version < (3, 7) or version[:2] > (3, 8):
        results.notices.append(f"the axes of {name} were confirmed for OpenSees 3.7.1 and 3.8.0 only.")
    return version


def _measured_x(mesh: Mesh, cells: Ints, nodal: Floats, values: Floats) -> Floats | None:
    """The x axes in which (cell, point, case, 8) `values` balance the (cell, case, node, 6) forces on the nodes.

    Shears that were given in other axes than the rest, as in OpenSees 3.7.1, are turned in place. Those of triangles
    also get the size that balances the nodes.
    """
    x, z = Axes("edge").on(mesh, cells, Kind.SHELL)
    true, size = _mean_resultants(mesh, cells, x, z, np.nan_to_num(nodal))
    given = np.nan_to_num(values.mean(axis=1))
    # As complex numbers, a tensor's deviator turns by twice the angle of the axes, and a vector by that angle.
    deviators = [
        np.concatenate([_deviator(each[..., :3]) * size, _deviator(each[..., 3:6])], axis=1) for each in (true, given)
    ]
    factor, known = _factor_between(deviators[0], deviators[1], _CONFIRMED)
    if not known.any():
        return None
    double = np.where(known, np.angle(factor), np.angle(np.exp(1j * np.angle(factor[known])).sum()))
    are_triangles, shears = nodal.shape[2] == 3, [each[..., 6] + 1j * each[..., 7] for each in (true, given)]
    bounds = _CONFIRMED_TRIANGLE_SHEAR if are_triangles else _CONFIRMED
    factor, shear_known = _factor_between(shears[0], shears[1], bounds)
    shear, scale = np.angle(factor), np.where(shear_known & are_triangles, np.abs(factor), 1.0)
    angle = np.radians(snapped(np.degrees(double / 2)))
    angle = np.where(shear_known & (np.cos(shear - angle) < -1e-3), angle + np.pi, angle)
    slip = np.where(shear_known, np.radians(snapped(np.degrees(shear - angle))), 0.0)
    turned = (values[..., 6] + 1j * values[..., 7]) * (scale * np.exp(1j * slip))[:, None, None]
    values[..., 6], values[..., 7] = turned.real, turned.imag
    return turn(x, z, np.degrees(angle))


def _deviator(tensors: Floats) -> np.ndarray:
    return (tensors[..., 0] - tensors[..., 1]) / 2 + 1j * tensors[..., 2]


def _factor_between(true: np.ndarray, given: np.ndarray, bounds: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
    """(cell,) the complex factor from `given` to `true`, and whether it is within the bounds and makes them agree."""
    product, square = (true * given.conj()).sum(axis=1), (np.abs(given) ** 2).sum(axis=1)
    factor = product / np.where(square > 1e-12 * square.max(), square, np.inf)
    misfit = (np.abs(true - given * factor[:, None]) ** 2).sum(axis=1)
    agree = misfit < 0.01 * square * np.minimum(np.abs(factor), 1) ** 2
    return factor, agree & (bounds[0] < np.abs(factor)) & (np.abs(factor) < bounds[1])


def _mean_resultants(mesh: Mesh, cells: Ints, x: Floats, z: Floats, nodal: Floats) -> tuple[Floats, Floats]:
    """(cell, case, 8) mean forces in the axes x, z by virtual work on uniform strains; and (cell, 1) cell sizes."""
    frame = np.stack([x, np.cross(z, x), z], axis=1)
    corners = mesh.points[mesh.corner_nodes(cells)[:, : nodal.shape[2]]] - mesh.centres[cells, None]
    a, b, _ = np.einsum("eij,enj->ien", frame, corners)[:, :, None]
    fx, fy, fz = np.einsum("eij,ecnj->iecn", frame, nodal[..., :3])
    mx, my, _ = np.einsum("eij,ecnj->iecn", frame, nodal[..., 3:])
    work = (
        fx * a, fy * b, (fx * b + fy * a) / 2,
        fz * a * a / 2 - my * a, fz * b * b / 2 + mx * b, (fz * a * b + mx * a - my * b) / 2,
        fz * a, fz * b,
    )  # fmt: skip
    area = dot(mesh.area_vectors(cells), z)[:, None]
    return np.stack(work, axis=3).sum(axis=2) / area[..., None], np.sqrt(area)
