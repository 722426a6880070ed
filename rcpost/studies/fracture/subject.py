"""The section and the moment that the model is asked about: given by hand, or those of an element of a project."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from rcpost.batch.checker import Checker
from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.mapping.selection import matching_names
from rcpost.model.arrays import Floats
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.errors import InputError, nearest
from rcpost.model.forces import COMPONENTS
from rcpost.model.mesh import Kind
from rcpost.model.settings import ONE_OR_MORE, Number, Positive, within
from rcpost.model.source import Source
from rcpost.model.status import Status
from rcpost.project.keys.selectors import Name
from rcpost.structure.statics import prepare_proven
from rcpost.studies.bench import bending_components
from rcpost.studies.request import Request, RequestKeys, layout_of, slot_name, slot_of

# The share of the bending stress that the other forces may add, for a state to count as pure bending.
_MOST_OTHER_STRESS = 0.1


class FractureKeys(RequestKeys):
    #: In place of a section: an element of the project. `frame:12` tells it from shell 12.
    element: Name | None = None
    #: Narrows the choice of the element's moment, which is else its largest in service.
    point: Name | None = None
    #: Likewise.
    combination: Name | None = None
    #: Per metre in a shell; negative stretches the top. It replaces an element's forces. Without either, the curve
    #: alone is found.
    moment: Annotated[Number, within(-1e6, 1e6, "kN m")] | None = None
    #: The steel stresses of the curve. By default seven, from 0.2 to 0.8 f_yk.
    stresses: Annotated[tuple[Annotated[Number, within(1, 1500, "MPa")], ...], ONE_OR_MORE, Field(max_length=50)] = ()
    #: Those to set beside the model. By default 2004, 2023, SP 63 and SNiP.
    codes: Annotated[tuple[str, ...], ONE_OR_MORE] | None = None
    #: K_Ic. This and the next three have [assumed values](fracture.md#assumed-constants).
    toughness: Annotated[Number, within(4, 300, "N/mm^1.5, of which 31.6 are 1 MPa m^0.5")] | None = None
    #: B of the bond law.
    bond_b: Annotated[Number, within(0.001, 500, "MPa")] | None = Field(None, alias="bond_B")
    #: α of the bond law.
    bond_alpha: Annotated[Number, within(0.1, 500, "1/mm")] | None = None
    #: Between the cracks.
    crack_spacing: Annotated[Positive, within(10, 10_000, "mm")] | None = None
    #: Of the mesh; 6 gives 1,782 elements.
    fineness: Annotated[int, Field(ge=2, le=16)] = 6


@dataclass(frozen=True)
class Subject:
    """Attributes:

    slot: The bars in tension, as in `FaceBars`.
    moment: Its size in N mm, on a metre of a shell; None if only the curve is wanted.
    """

    layout: Layout
    slot: int
    moment: float | None
    name: str
    place: str
    notes: list[str]
    inputs: list[Path]


def find_subject(request: Request[FractureKeys], source: Source | None) -> Subject:
    keys, project = request.keys, request.project
    if keys.element is not None and not request.by_hand and keys.section is None:
        return _element(request, source)
    if keys.element is not None or keys.point is not None or keys.combination is not None:
        remedy = "Give a project and an element, or a section and a moment."
        raise InputError(
            request.place, "element, point and combination choose the forces of a project's element", remedy
        )
    if not request.by_hand and keys.section is None and keys.moment is None:
        raise InputError(request.place, "no element is named", "Name an element, or a section and a moment.")
    spec = request.section()
    layout = layout_of(spec, project.keys.code, request.parameters, project.place)
    name = keys.title or f"Section {'given by hand' if request.by_hand else spec.name}"
    return _with_moment_by_hand(request, layout, name, request.place, request.inputs)


def _with_moment_by_hand(
    request: Request[FractureKeys], layout: Layout, name: str, place: str, inputs: list[Path]
) -> Subject:
    keys = request.keys
    hogging = keys.moment is not None and keys.moment < 0
    if hogging and (keys.layer or "").startswith("bottom"):
        raise InputError(f"{place}, moment", "a negative moment stretches the top", "Change its sign, or the layer.")
    _check_shape(layout, place)
    slot = slot_of(layout.spec, keys.layer or ("top" if hogging else None), place)
    return Subject(layout, slot, None if keys.moment is None else 1e6 * abs(keys.moment), name, place, [], inputs)


def _check_shape(layout: Layout, place: str) -> None:
    if layout.spec.shape not in ("rectangle", "shell"):
        cause = f"the fracture model is for rectangles and strips of a shell, and this is a {layout.spec.shape}"
        raise InputError(place, cause, 'Use "rcpost study" for its widths by the codes.')


def _element(request: Request[FractureKeys], source: Source | None) -> Subject:
    keys, job = request.keys, prepare_proven(request.project, source)
    place, inputs = f'{request.place}, element "{keys.element}"', [*request.inputs, *job.inputs]
    part = _part_of(job, str(keys.element), request.place)
    layout = part.layouts[int(part.layout_of[0])]
    name = keys.title or f"Element {keys.element} ({layout.name})"
    if keys.moment is not None:
        return _with_moment_by_hand(request, layout, name, place, inputs)
    _check_shape(layout, place)
    chunk = part.chunk()
    block, status, _ = Checker(job, part, ()).block(chunk)
    service = block.context.service
    if not len(service):
        raise InputError(place, "the project has no service combination", "Add one, or give a moment.")
    points, combinations = part.table.points[chunk.points].tolist(), [job.combinations[i].name for i in service]
    wanted = np.outer(
        _chosen(points, keys.point, "point", place),
        _chosen(combinations, keys.combination, "service combination", place),
    )
    if status[:, service][wanted].any():
        raise InputError(place, "some of its forces are missing or not finite", "Export them again, or give a moment.")

    slots = [slot_of(layout.spec, keys.layer, place)] if keys.layer else range(4 if part.kind == Kind.SHELL else 2)
    components = [bending_components(part.kind, slot) for slot in slots]
    moments = np.stack([sign * block.service[..., moment] * wanted for _, moment, sign in components])
    best, point, column = np.unravel_index(moments.argmax(), moments.shape)
    slot, forces = slots[best], block.service[point, column]
    if moments.max() <= 0:
        raise InputError(place, f"no moment stretches its {keys.layer or 'bottom or top'} bars", "Give a moment.")
    state = f"{combinations[column]}" + (f" at point {points[point]}" if points[point] else "")
    moment = float(moments.max()) * (SHELL_WIDTH if part.kind == Kind.SHELL else 1)
    share, others = _other_stresses(layout, part.kind, slot, forces)
    if share > _MOST_OTHER_STRESS:
        cause = f"the model is for pure bending, and in {state}, {others} add {share:.0%} to the bending stress"
        by_hand = f"--moment {moment / 1e6:.4g} --layer {slot_name(layout.spec, slot)}"
        raise InputError(place, cause, f"To leave them out, give the moment by hand: {by_hand}")
    notes = [f"The moment is that of {state}. Left out: shear, and {others}, which add {share:.0%} to its stress."]
    return Subject(layout, slot, moment, name, place, notes, inputs)


def _part_of(job: Job, element: str, place: str) -> Part:
    """The part that holds just this element."""
    cell = job.elements.one_named(element, place)
    for part in job.parts:
        if len(rows := np.flatnonzero(part.elements == cell)):
            return part.only(rows)
    raise InputError(place, f'element "{element}" cannot be studied: {Status(job.status[cell]).label}')


def _chosen(names: list[str], wanted: str | None, what: str, place: str) -> list[bool]:
    if wanted is not None and not (found := matching_names(wanted, names)):
        raise InputError(place, f'it has no {what} "{wanted}"', nearest(wanted, filter(None, names)))
    return [wanted is None or name in found for name in names]


def _other_stresses(layout: Layout, kind: Kind, slot: int, forces: Floats) -> tuple[float, str]:
    """The uncracked stress from the forces that the model lacks, over that from its moment; and their names."""
    force, moment, _ = bending_components(kind, slot)
    core = layout.height / 6
    levers = {"nxy": core, "mxy": 1.0} if kind == Kind.SHELL else {"Mz": layout.height / layout.spec.width}
    levers = {COMPONENTS[kind][force]: core, **levers}
    others = sum(lever * abs(forces[COMPONENTS[kind].index(name)]) for name, lever in levers.items())
    return float(others / abs(forces[moment])), " and ".join(", ".join(levers).rsplit(", ", 1))
