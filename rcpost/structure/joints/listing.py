"""The `[[punching]]` tables: joints listed by hand, and settings for those that were found."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import case_names
from rcpost.mapping.selection import matching_names, select
from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import reference_x
from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.project.keys.ultimate import PunchingKeys
from rcpost.structure.joints.finding import find_joints
from rcpost.structure.joints.joint import Joints
from rcpost.structure.joints.slabs import Slabs


@dataclass(frozen=True)
class AllJoints:
    """Attributes:
    tables: Each `[[punching]]` table with the joints that it speaks of.
    members: For each joint that is listed without a place, its slab elements.
    replaced: Found joints at whose place one is listed.
    """

    joints: Joints
    slabs: Slabs | None
    tables: list[tuple[PunchingKeys, Ints]]
    members: dict[int, Ints]
    replaced: Ints

    def stated(self, key: str, default: Any, read: Any = lambda value: value) -> Floats:
        """(joint, ...) a key's value as numbers. A later table overrides an earlier one."""
        values = np.array([default], float).repeat(len(self.joints), axis=0)
        for keys, chosen in self.tables:
            if key in keys.model_fields_set and getattr(keys, key) is not None:
                values[chosen] = read(getattr(keys, key))
        return values


def all_joints(job: Job) -> AllJoints:
    """Those of the mesh, then those listed."""
    slabs = Slabs(job) if job.elements.mesh is not None else None
    found = find_joints(job, slabs) if slabs else Joints.blank(0, len(case_names(job.source)))
    joints, tables, members, replaced = found, [], {}, [np.zeros(0, int)]
    for number, keys in enumerate(job.project.keys.punching, 1):
        place = f"{job.project.place}, punching " + (f'"{keys.name}"' if keys.name else str(number))
        if keys.columns:
            chosen = _of_columns(found, select(keys.columns, job.elements, Kind.FRAME, place), place)
        else:
            chosen, joint = np.array([len(joints)]), _listed(job, keys, keys.name or f"listed {number}", place)
            if keys.elements:
                members[len(joints)] = select(keys.elements, job.elements, Kind.SHELL, place)
                if (job.status[members[len(joints)]] == Status.EXCLUDED).any():
                    raise InputError(place, "some of its elements are excluded", "Name elements that are checked.")
                joint.slab[:] = members[len(joints)][0]
            else:
                _place(joint, job, slabs, keys, place)
                distance = np.linalg.norm(found.centres - joint.centres, axis=1)
                replaced.append(np.flatnonzero(distance <= found.sizes.min(axis=1) / 2))
            joints = joints.followed_by(joint)
        if size := keys.size or keys.diameter:
            joints.sizes[chosen], joints.round[chosen] = size, keys.size is None
            joints.problems[chosen[np.strings.endswith(joints.problems[chosen].astype(str), "give its size")]] = ""
        tables.append((keys, chosen))
    return AllJoints(joints, slabs, tables, members, np.concatenate(replaced))


def _of_columns(found: Joints, columns: Ints, place: str) -> Ints:
    """A joint belongs to the column below it, if there is one."""
    chosen = np.flatnonzero(np.isin(np.where(found.below >= 0, found.below, found.above), columns))
    if not len(chosen):
        raise InputError(place, "none of these columns carries a slab", "Select the columns below the joints.")
    return chosen


def _listed(job: Job, keys: PunchingKeys, name: str, place: str) -> Joints:
    cases = case_names(job.source)
    joint, given = Joints.blank(1, len(cases)), set()
    joint.names, joint.listed[:] = np.array([name]), True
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


def _place(joint: Joints, job: Job, slabs: Slabs | None, keys: PunchingKeys, place: str) -> None:
    if slabs is None or slabs.mesh.unit is None:
        remedy = "Give the slab's elements in its place, or add a mesh and length_unit to [results]."
        raise InputError(f"{place}, at", "this needs a mesh whose unit is known", remedy)
    joint.slab, joint.centres = slabs.under(np.array([keys.at]) * slabs.scale)
    if joint.slab[0] < 0:
        raise InputError(f"{place}, at", "no slab lies at this point", "Give x, y and z in the mesh's own unit.")
    normals = slabs.normals(joint.slab)
    u = reference_x(normals, slabs.up)
    joint.axes = np.stack([u, np.cross(normals, u), normals], axis=1)
