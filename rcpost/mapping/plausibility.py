"""Warnings about input that is valid but may not be what the user means."""

from collections.abc import Iterator, Sequence

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.mapping.loads.combinations import Combination, case_names
from rcpost.mapping.part import Part
from rcpost.model.axes import is_wall
from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.project.file import Project

_SIZES = ("thickness", "width", "height", "diameter")


def input_warnings(
    project: Project, elements: Elements, combinations: Sequence[Combination], parts: Sequence[Part]
) -> list[str]:
    warnings = [*_about_cases(elements, combinations)]
    for part in parts:
        warnings += [*_about_sizes(elements, part), *_about_tilted_bars(elements, part)]
    bare = (
        name for part in parts for name in part.layouts.names_where(part.layouts.sections.rows.total.sum(axis=1) == 0)
    )
    warnings += [f'Section "{name}" has elements with no bars at all.' for name in bare]
    if elements.mesh is None and (project.keys.results.shell_axes or project.keys.results.frame_axes):
        warnings.append("There is no mesh, so shell_axes and frame_axes have no effect.")
    return list(dict.fromkeys(warnings))


def _about_cases(elements: Elements, combinations: Sequence[Combination]) -> Iterator[str]:
    source = elements.source
    used = {case: None for combination in combinations for case in combination.factors}
    if unused := [case for case in case_names(source) if case not in used]:
        yield f"These cases of the results are in no combination: {listing(unused, 10)}."
    if enveloped := [case for case in used if source.case_kinds.get(case) == "envelope"]:
        yield (
            f"{listing(enveloped)}: Max/Min envelope rows are checked as if their forces acted together. They do not, "
            "so these results may be too high or too low."
        )
    mixed = (each for each in combinations if list(each.factors.values()) != [1])
    if added := {case: None for each in mixed for case in each.factors if source.case_kinds.get(case) == "nonlinear"}:
        yield (
            f"{listing(list(added))}: non-linear results are factored or added, which holds only for linear ones. "
            "Analyse each combination as a non-linear case of its own, and check it with the factor 1."
        )
    for table in source.forces:
        present = set(table.cases)
        if lacking := [case for case in used if case not in present]:
            yield f"{table.origin} has no {table.kind.label} forces in {listing(lacking)}."


def _about_tilted_bars(elements: Elements, part: Part) -> Iterator[str]:
    """The turn of a plan, stated for all shells, tilts the bars of its walls."""
    if part.kind != Kind.SHELL or elements.mesh is None:
        return
    specs = part.layouts.specs
    if any(spec.bar_angle % 90 for spec in specs):
        walls = is_wall(elements.directions("bar_angle")[part.elements], elements.up)
        for spec in (specs[index] for index in np.unique(part.layouts.spec_of[part.layout_of[walls]])):
            if spec.bar_angle % 90:
                yield (
                    f'Section "{spec.name}" has walls, whose bars bar_angle = {spec.bar_angle:g} tilts out of the '
                    "level and the upright. If that is the turn of the plan, give the walls bar_angle = 0."
                )


def _about_sizes(elements: Elements, part: Part) -> Iterator[str]:
    sized = [group for group in elements.source.groups if group.dimensions]
    if not sized:
        return
    specs, spec_at = part.layouts.specs, np.full(len(elements) + 1, -1)
    spec_at[part.elements] = part.layouts.spec_of[part.layout_of]
    for group in sized:
        found = np.unique(spec_at[elements.find(group.kind, group.ids)])
        for spec in (specs[index] for index in found[found >= 0]):
            for key in _SIZES:
                modelled, stated = group.dimensions.get(key), getattr(spec, key, 0)
                if not (stated and isinstance(stated, float) and isinstance(modelled, float | int)):
                    continue
                if abs(modelled - stated) > max(1.0, 0.005 * stated):
                    yield (
                        f'Section "{spec.name}" has a {key} of {stated:g} mm, but the model has {modelled:g} mm '
                        f'in "{group.name}".'
                    )
