"""The `[[punching]]` tables: joints listed by hand, and settings for those that were found."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import case_names
from rcpost.mapping.selection import matching_names, select
from rcpost.model.arrays import Floats, Ints
from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.project.keys.ultimate import PunchingKeys
from rcpost.structure.joints.finding import Supports, find_supports
from rcpost.structure.joints.joint import Beams, Joints, beyond, rectangles
from rcpost.structure.keeping import kept_per_job
from rcpost.structure.slabs import Slabs
from rcpost.structure.surfaces import Surfaces

# How far `at` may miss the joint that it names, mm.
_NEAR = 500.0


def slab_supports(job: Job) -> tuple[Surfaces, Supports] | None:
    """The slabs of a mesh and what holds them, before the project overrules any; found once for a job."""
    return _found(job.raw)


@kept_per_job
def _found(job: Job) -> tuple[Surfaces, Supports] | None:
    if job.elements.mesh is None or not len((slabs := Slabs(job)).cells):
        return None
    surfaces = Surfaces(slabs)
    return surfaces, find_supports(job, surfaces)


@dataclass(frozen=True)
class AllJoints:
    """Attributes:
    tables: Each `[[punching]]` table with the joints that it speaks of.
    members: For each joint that is listed without a place, its slab elements.
    """

    joints: Joints
    beams: Beams
    surfaces: Surfaces | None
    tables: list[tuple[PunchingKeys, Ints]]
    members: dict[int, Ints]

    def stated(self, key: str, default: Any, read: Any = lambda value: value) -> Floats:
        """(joint, ...) a key's value as numbers. A later table overrides an earlier one."""
        values = np.array([default], float).repeat(len(self.joints), axis=0)
        for keys, chosen in self.tables:
            if key in keys.model_fields_set and getattr(keys, key) is not None:
                values[chosen] = read(getattr(keys, key))
        return values


def all_joints(job: Job) -> AllJoints:
    """Those of the mesh, then those listed."""
    surfaces, found = None, Joints.blank(0, len(case_names(job.source)), "")
    beams = Beams(np.zeros(0, int), np.zeros((0, 2)), np.zeros((0, 2)), np.zeros(0), np.zeros(0))
    if held := slab_supports(job):
        surfaces, (found, beams, *_) = held
    joints, tables, members = found.followed_by(), [], {}
    for number, keys in enumerate(job.project.keys.punching, 1):
        place = f"{job.project.place}, punching " + (f'"{keys.name}"' if keys.name else str(number))
        if keys.forces is None:
            chosen = _chosen(job, surfaces, found, keys, place)
        else:
            chosen, joint = np.array([len(joints)]), _listed(job, keys, keys.name or f"listed {number}", place)
            if keys.elements:
                members[len(joints)] = select(keys.elements, job.elements, Kind.SHELL, place)
                if (job.status[members[len(joints)]] == Status.EXCLUDED).any():
                    raise InputError(place, "some of its elements are excluded", "Name elements that are checked.")
                joint.slab[:] = members[len(joints)][0]
            else:
                joint.slab, joint.centres = _placed(surfaces, keys, place)
                replaced = np.flatnonzero(_distances(found, joint.centres) <= 0)
                joints.waived[replaced] = "replaced by a joint listed by hand"
            joints = joints.followed_by(joint)
        if size := keys.size or keys.diameter:
            joints.discs[chosen] = rectangles(np.full((len(chosen), 2), size), joints.angle[chosen], keys.size is None)
        if keys.soil and np.isnan(joints.soil[chosen]).all():
            remedy = "It applies to found joints that press on a slab which no columns, walls or piles hold up."
            raise InputError(f"{place}, soil", "the soil relieves none of these joints", remedy)
        tables.append((keys, chosen))
    return AllJoints(joints, beams, surfaces, tables, members)


def _chosen(job: Job, surfaces: Surfaces | None, found: Joints, keys: PunchingKeys, place: str) -> Ints:
    """A joint belongs to the column below it, if there is one."""
    if keys.columns:
        columns = select(keys.columns, job.elements, Kind.FRAME, place)
        chosen = np.flatnonzero(np.isin(np.where(found.below >= 0, found.below, found.above), columns))
        if not len(chosen):
            raise InputError(place, "none of these columns carries a slab", "Select the columns below the joints.")
        return chosen
    if keys.joints:
        names = found.names.tolist()
        matches = {written: matching_names(written, names) for written in keys.joints}
        if unknown := [written for written, matched in matches.items() if not matched]:
            remedy = f"{nearest(unknown[0], names)} punching.csv has the names."
            raise InputError(f"{place}, joints", f'no joint is called "{unknown[0]}"', remedy.strip())
        return np.flatnonzero(np.isin(found.names, [name for matched in matches.values() for name in matched]))
    distances = np.where(found.waived == "", _distances(found, _placed(surfaces, keys, place)[1]), np.inf)
    if not (distances <= _NEAR).any():
        remedy = "See punching.csv for their places, or give forces, position and size for a joint of your own."
        raise InputError(f"{place}, at", "no joint was found here", remedy)
    return np.array([distances.argmin()])


def _distances(joints: Joints, point: Floats) -> Floats:
    way = point - joints.centres
    return np.where(np.abs(way[:, 2]) < _NEAR, beyond(joints.discs, joints.angle, way[:, :2]), np.inf)


def _listed(job: Job, keys: PunchingKeys, name: str, place: str) -> Joints:
    cases = case_names(job.source)
    joint, given = Joints.blank(1, len(cases), "listed"), set()
    joint.names, joint.at_ends[:] = np.array([name]), True
    for written, values in (keys.forces or {}).items():
        if len(found := matching_names(written, cases)) != 1 or found[0] in given:
            cause = f'"{written}" does not name one case of its own'
            raise InputError(f"{place}, forces", cause, nearest(written, cases))
        given.add(found[0])
        joint.loads[0, cases.index(found[0]), : len(values)] = np.multiply(values, (1e3, 1e6, 1e6)[: len(values)])
        joint.has_moments |= len(values) > 1
    used = {case: None for each in job.combinations if each.kind == "ultimate" for case in each.factors}
    if missing := [case for case in used if case not in given]:
        raise InputError(
            f"{place}, forces", f"there are none for the case {listing(missing)}", "Give 0 if it has none."
        )
    return joint


def _placed(surfaces: Surfaces | None, keys: PunchingKeys, place: str) -> tuple[Ints, Floats]:
    """The slab cell at `keys.at`, and that place in its mid-plane."""
    if surfaces is None or surfaces.slabs.mesh.unit is None:
        remedy = "Give the slab's elements in its place, or add a mesh and length_unit to [results]."
        raise InputError(f"{place}, at", "this needs a mesh whose unit is known", remedy)
    slabs = surfaces.slabs
    point = np.array([keys.at]) @ slabs.basis.T * slabs.scale
    cell, point[:, 2] = slabs.under(point)
    if cell[0] < 0:
        raise InputError(f"{place}, at", "no slab lies at this point", "Give x, y and z in the mesh's own unit.")
    return cell, point
