"""A project's actions under its annex: the factors in force, the kinds to generate, and the permanent sources."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

import numpy as np

from rcpost.codes.annex import Annex, Setting, laid_over, values_of
from rcpost.codes.base import Code
from rcpost.mapping.loads.en1990 import PERMANENT
from rcpost.mapping.selection import matching_names
from rcpost.model.arrays import Floats
from rcpost.model.errors import InputError
from rcpost.model.forces import ForceTable
from rcpost.model.mesh import Kind
from rcpost.model.settings import validate
from rcpost.model.source import Source
from rcpost.project.file import Project
from rcpost.project.keys.actions import PSI, ActionKeys, CombinationKind, En1990Keys, KindName

# Two cases act alike if the cosine between their forces, taken as vectors, is above this.
_ALIKE = 0.25
# The forces are sampled in this many runs of this many points.
_RUNS, _RUN = 32, 64
# They turn components into comparable forces in N: a metre of shell, and a lever of 200 mm or, in a frame, 500 mm.
_WEIGHTS = {Kind.SHELL: (1e3, 1e3, 1e3, 5, 5, 5, 1e3, 1e3), Kind.FRAME: (1, 1, 1, 2e-3, 2e-3, 2e-3)}


def en1990_keys(project: Project, annex: Annex | None) -> En1990Keys:
    stated = project.keys.en1990.model_dump(exclude_unset=True)
    national = values_of(annex.en1990) | {"psi": values_of(annex.psi)} if annex else {}
    if "xi" in stated:
        national.pop("gamma_G_b", None)
    return validate(En1990Keys, laid_over(national, stated), f"{project.place}, [en1990]")


def needed_kinds(code: Code[Any]) -> tuple[CombinationKind, ...]:
    frequent = code.with_second_width_limit() or getattr(code.parameters, "crack_combination", "") == "frequent"
    return tuple(kind for kind in get_args(CombinationKind) if frequent or kind != "frequent")


def kinds_to_generate(project: Project, code: Code[Any]) -> list[KindName]:
    accidents = any(action.type == "accidental" for action in project.keys.actions.values())
    if (kinds := project.keys.en1990.kinds) is None:
        kinds = needed_kinds(code)
    if "accidental" in kinds and not accidents:
        raise InputError(f"{project.place}, [en1990], kinds", "no action is accidental", "Add one, or remove the kind.")
    return [*kinds, "accidental"] if accidents and "ultimate" in kinds else list(kinds)


def permanent_sources(actions: Mapping[str, ActionKeys], source: Source) -> dict[str, str]:
    """The source of each permanent case, EN 1990 Table A1.2(B), note 3.

    It is as stated, or earth or water, or a reversible case's own. Each other case joins the first source that it acts
    alike with, in every case.
    """
    permanent = {case: action for case, action in actions.items() if action.type in PERMANENT}
    found = {
        case: a.source or (f"with {case}" if a.reversible else a.type if a.type in ("earth", "water") else "")
        for case, a in permanent.items()
    }
    open_ = [case for case, name in found.items() if not name]
    alike = _alike(open_, source) if len(open_) > 1 else np.ones((1, 1), bool)
    groups: list[list[int]] = []
    for index, case in enumerate(open_):
        group = next((group for group in groups if alike[index, group].all()), None)
        if group is None:
            groups.append(group := [])
        group.append(index)
        found[case] = f"with {open_[group[0]]}"
    return found


def _alike(cases: list[str], source: Source) -> Any:
    """(case, case). One that shows no force goes with any."""
    forces = np.hstack([_sample(table, cases) for table in source.forces])
    products = forces @ forces.T
    sizes = np.sqrt(np.diag(products))
    return products >= _ALIKE * np.outer(sizes, sizes)


def _sample(table: ForceTable, cases: list[str]) -> Floats:
    count = len(table.points)
    starts = range(0, count, max(_RUN, count // _RUNS))
    names = [[case] if case in table.cases else matching_names(case, table.cases) for case in cases]
    columns = [table.cases.index(found[0]) if found else 0 for found in names]
    values = np.concatenate([table.values[start : min(start + _RUN, count)][:, columns] for start in starts])
    values = np.nan_to_num(values, posinf=0, neginf=0) * _WEIGHTS[table.kind] * np.sqrt(count / len(values))
    return np.asarray(values.swapaxes(0, 1).reshape(len(cases), -1) * np.array([[bool(found)] for found in names]))


def factors_used(project: Project, code: Code[Any]) -> dict[str, bool]:
    """For the keys of `[en1990]`, whether the generated combinations depend on them."""
    keys, types = en1990_keys(project, code.annex), {action.type for action in project.keys.actions.values()}
    ultimate, two = "ultimate" in kinds_to_generate(project, code), keys.rule != "6.10"
    used = {
        "rule": ultimate, "consequence_class": ultimate, "K_FI": ultimate,
        "gamma_G": ultimate, "gamma_G_inf": ultimate, "gamma_Q": ultimate and types & {*PSI, "variable"},
        "xi": ultimate and two and not keys.gamma_G_b, "gamma_G_b": ultimate and two, "gamma_G_inf_b": ultimate and two,
        "gamma_finishes": ultimate and "finishes" in types, "gamma_shrinkage": ultimate and "shrinkage" in types,
        "accidental_psi": "accidental" in types, "psi_0_beside": types & keys.psi_0_beside.keys(),
    }  # fmt: skip
    return {name: bool(is_used) for name, is_used in used.items()}


def action_settings(project: Project, code: Code[Any]) -> Iterator[Setting]:
    """The factors of EN 1990 that the generated combinations use."""
    actions, annex = project.keys.actions.values(), code.annex
    if not actions:
        return
    keys, stated = en1990_keys(project, annex), project.keys.en1990
    for name, is_used in factors_used(project, code).items():
        own, value = name in stated.model_fields_set, getattr(keys, name)
        if not is_used or value is None or (name == "K_FI" and keys.consequence_class == 2 and value[1] == 1):
            continue
        entry = annex.en1990.get(name) if annex and not own else None
        usual = "default" if name == "consequence_class" else "recommended"
        value = value[keys.consequence_class - 1] if isinstance(value, tuple) and len(value) == 3 else value
        yield Setting(name, value, "project" if own else "annex" if entry else usual, "EN 1990", entry)
    for name in dict.fromkeys(action.type for action in actions if action.type in PSI and action.psi is None):
        entry = annex.psi.get(name) if annex and name not in stated.psi else None
        origin = "project" if name in stated.psi else "annex" if entry else "recommended"
        yield Setting(f"psi {name}", keys.psi.get(name, PSI[name]), origin, "EN 1990, Table A1.1", entry)
