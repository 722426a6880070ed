"""Frame forces of OpenSees, from sections and from the ends of the elements."""

from typing import Any

import numpy as np

from rcpost.model import COMPONENTS, Axes, ForceTable, Kind
from rcpost.model.arrays import Floats, Texts, positions
from rcpost.model.axes import Z
from rcpost_adapters.common.geometry import lengths, measured_frame_z
from rcpost_adapters.common.spans import END_LABELS, PLANES, is_loaded, span_blocks
from rcpost_adapters.common.tables import ForceBlock, check_components, table_of
from rcpost_adapters.opensees.responses import Response, Results

# A section's components: their column and sign.
_SECTION = {"P": (0, 1), "Vy": (1, -1), "Vz": (2, 1), "T": (3, 1), "My": (4, -1), "Mz": (5, 1)}
# From the forces and moments on an element's two ends to section forces, and back.
_END_SIGNS = np.array([[-1, -1, -1, -1, 1, -1], [1, 1, 1, 1, -1, 1]])[:, None]
# In a plane model rcpost's z is OpenSees' y, so that a section's height lies in the plane.
_PLANE_SECTION = {"P": (0, 1), "Vy": (2, -1), "Mz": (4, 1)}
_PLANE_END_SIGNS = np.array([[-1], [1]])[..., None]


def is_plane(results: Results) -> bool:
    return any(r.layout.element_class.lower().endswith("2d") for r in results.responses)


def frame_tables(results: Results) -> list[ForceTable]:
    blocks, with_sections = [], [np.zeros(0, str)]
    for response in results.of(Kind.FRAME, "sections"):
        blocks += _section_blocks(results, response)
        with_sections.append(response.ids)
    ids = np.concatenate([np.zeros(0, str), *(r.ids for r in results.of(Kind.FRAME, "ends"))])
    ids = ids[~np.isin(ids, np.concatenate(with_sections))]
    blocks += _end_blocks(results, ids, _ends(results, ids))
    blocks = [block for block in blocks if len(block.ids)]
    if not blocks:
        return []
    factors = results.options.factors(Kind.FRAME, results.place)
    return [table_of(Kind.FRAME, blocks, results.cases, factors, _axes(results, blocks), results.place)]


def _ends(results: Results, ids: Texts) -> Floats:
    """(element, 2, case, 6) from localForce."""
    shape = (len(ids), len(results.cases), 2)
    if not is_plane(results):
        return results.lookup(Kind.FRAME, "ends", ids, 12).reshape(*shape, 6).swapaxes(1, 2) * _END_SIGNS
    plane = results.lookup(Kind.FRAME, "ends", ids, 6).reshape(*shape, 3).swapaxes(1, 2) * _PLANE_END_SIGNS
    return plane[..., (0, 0, 1, 0, 2, 0)] * (1, 0, 1, 0, 1, 0)


def _lengths(results: Results, ids: Texts) -> Floats | None:
    if results.mesh is None or ((cells := results.mesh.find(Kind.FRAME, ids)) < 0).any():
        return None
    return lengths(results.mesh, cells)


def _end_blocks(results: Results, ids: Texts, ends: Floats) -> list[ForceBlock]:
    spans, mesh = _lengths(results, ids), results.mesh
    if spans is None or mesh is None:
        if is_loaded(ends * (1, 1, 1, 0, 0, 0), np.ones(len(ids))).any():
            results.notices.append(
                "frames carry loads between their ends, but only the ends are checked, as the file has no lengths. "
                "Span moments are missed: use the PVD recorder, or divide the members."
            )
        return [ForceBlock(ids, ends, END_LABELS)]
    pointed = None if results.pointed is None else results.pointed[mesh.find(Kind.FRAME, ids)]
    blocks, notices = span_blocks(ids, ends, spans, pointed)
    results.notices += notices
    return blocks


def _section_blocks(results: Results, response: Response) -> list[ForceBlock]:
    """The sections; and the ends with the span between them too, where those say something else."""
    ids, ends = response.ids, _ends(results, response.ids)
    # Under algorithm Linear, localForce may be all zeros.
    has_ends = np.count_nonzero(np.nan_to_num(ends), axis=(1, 2, 3)) > 0
    values = _sections(results, response, np.where(has_ends[:, None, None, None], ends, np.nan))
    scale = np.nan_to_num(np.abs(values)).max(axis=(0, 1))
    tolerance = 1e-5 * np.repeat([scale[:, :3].max(axis=1), scale[:, 3:].max(axis=1)], 3, axis=0).T
    differs = has_ends & (np.abs(values[:, (0, -1)] - ends) > tolerance).any(axis=(1, 2, 3))
    blocks = [ForceBlock(ids[~differs], values[~differs])]
    for block in _end_blocks(results, ids[differs], ends[differs]):
        both = np.concatenate([block.values[:, :1], values[positions(block.ids, ids)], block.values[:, 1:]], axis=1)
        labels = [block.points[0], *map(str, range(1, values.shape[1] + 1)), *block.points[1:]]
        blocks.append(ForceBlock(block.ids, both, labels))
    return blocks


def _sections(results: Results, response: Response, ends: Floats) -> Floats:
    """(element, section, case, 6). What a section lacks comes from the ends, or shear from the moments' slope."""
    layout, ids, stored = response
    known = _PLANE_SECTION if is_plane(results) else _SECTION
    values = np.full((len(ids), len(layout.names), len(results.cases), 6), np.nan)
    columns = ((point, name) for point, names in enumerate(layout.names) for name in names)
    for column, (point, name) in enumerate(columns):
        if name in known:
            values[:, point, :, known[name][0]] = stored[..., column] * known[name][1]
    if is_plane(results):
        values[..., (1, 3, 5)] = 0.0
    stations, spans = np.array(layout.stations), _lengths(results, ids)
    if len(stations) == values.shape[1]:
        between = ends[:, :1] + (ends[:, 1:] - ends[:, :1]) * stations[:, None, None]
        values[..., :4] = np.where(np.isnan(values), between, values)[..., :4]
        if spans is not None and len(set(stations)) == len(stations) > 1:
            for shear, moment in PLANES:
                slope = np.gradient(values[..., moment], stations, axis=1, edge_order=2 if len(stations) > 2 else 1)
                values[..., shear] = np.where(
                    np.isnan(values[..., shear]), -slope / spans[:, None, None], values[..., shear]
                )
    lacking = np.isnan(values).all(axis=(0, 1, 2))
    present = [name for name, lacks in zip(COMPONENTS[Kind.FRAME], lacking, strict=True) if not lacks]
    check_components(Kind.FRAME, present, results.options, results.place, "Record localForce")
    values[..., lacking] = 0.0
    return values


def _axes(results: Results, blocks: list[ForceBlock]) -> Axes:
    """As the program states them, or else from the end forces in both local and global axes."""
    mesh, ids = results.mesh, np.concatenate([block.ids for block in blocks])
    z = np.full((len(ids), 3), np.nan)
    known: Any = np.zeros(len(ids), bool)
    if mesh is not None and ((cells := mesh.find(Kind.FRAME, ids)) >= 0).all():
        if is_plane(results):
            return Axes(ids=ids, z=np.cross(Z, mesh.spans(cells)))
        nodal = results.lookup(Kind.FRAME, "global", ids, 12).reshape(len(ids), -1, 2, 6).swapaxes(1, 2)
        local = np.concatenate([block.values[:, (0, -1)] for block in blocks]) * _END_SIGNS
        # Moments decide, since global forces include second-order shear.
        weights = np.where(np.arange(6) < 3, 1e-3 * lengths(mesh, cells)[:, None], 1.0)[:, None, None]
        z = measured_frame_z(mesh, cells, *((each * weights).reshape(len(ids), -1, 3) for each in (local, nodal)))
        known = np.isfinite(nodal).any(axis=(1, 2, 3))
        if results.z is not None:
            stated = np.isfinite(results.z[cells, 0])
            z, known = np.where(stated[:, None], results.z[cells], z), known | stated
    if not known.all() and not is_plane(results):
        results.notices.append(
            "it does not hold the frames' vecxz. Local z is taken to look up, and along global X in a column. "
            'If that is not so, record the response "force" too, or state frame_axes under [results].'
        )
    return Axes(ids=ids, z=z)
