"""Bars and links of beams per span and support, and of columns per storey."""

import math
from typing import Any

import numpy as np

from rcpost.checks.eurocode.ultimate.member_detailing import end_spacings
from rcpost.codes.eurocode2 import Eurocode
from rcpost.mapping.part import Part
from rcpost.model.arrays import Bools, Floats, Ints, distinct_rows
from rcpost.sizing.catalogue import LINKS, SLOTS, with_bars
from rcpost.sizing.quantities import extents
from rcpost.sizing.rewriting import bar_keys, id_selector
from rcpost.sizing.searching.judge import Choice, Judge
from rcpost.sizing.searching.problem import Problem, passes
from rcpost.sizing.searching.required import Required, size_together
from rcpost.structure.members import Members, find_members

_TOP = 1
# Links this wide, mm, have a bar in their middle within 150 mm clear of a corner.
_LEGS_APART = 360
# The share of a span, at each end, that has the top bars and the links of its support.
_AT_SUPPORT = 0.3
# A stretch gets bars or links of its own only if they are lighter than this share of its span's.
_WORTH_A_CHANGE = 0.8


def legs_across(part: Part) -> dict[int, dict[str, Any]]:
    """For rectangular columns that state no `legs_y`, by their section's number: enough to hold any side bars."""
    layouts, found = part.layouts, {}
    for number in _columns(part):
        spec = layouts.project_sections[number].spec
        gaps = math.ceil((spec.height - 2 * spec.cover.at(0, max)) / _LEGS_APART) if spec.shape == "rectangle" else 1
        if gaps > 1 and "legs_y" not in spec.model_fields_set:
            found[number] = {"legs_y": gaps + 1}
    return found


def links_at_ends(judge: Judge, chosen: tuple[list[Choice], Ints]) -> dict[int, dict[str, Any]]:
    """Likewise the `end_link_spacing` of columns whose links are too far apart next to a floor."""
    job, part = judge.job, judge.trial_part(np.arange(len(judge.part)), *chosen)[0]
    layouts, found = part.layouts, {}
    if len(part) and isinstance(job.code, Eurocode) and any(each.kind == "ultimate" for each in job.combinations):
        most, spacings = end_spacings(job.code, layouts), layouts.frames.links[:, 1]
        for number in _columns(part):
            own = layouts.traits.section == number
            if (spacings > most)[own].any() and not layouts.project_sections[number].spec.end_link_spacing:
                found[number] = {"end_link_spacing": int(max(most[own].min() // 25, 1) * 25)}
    return found


def _columns(part: Part) -> list[int]:
    """The sections that are columns throughout."""
    sections, columns = part.layouts.traits.section, part.layouts.are("column")
    return np.setdiff1d(sections[columns], sections[~columns]).tolist()


def size_frames(required: Required, least: Floats | None = None) -> Ints:
    """(entry, slot) picks. Without a mesh, or where no zones are wanted, a section has the same throughout.

    `least` is (entry,) bottom steel that its span must have.
    """
    each, judge = required.problem, required.problem.judge
    members, cells = find_members(judge.job), judge.part.elements
    member_of = members.member_of[cells] if judge.job.project.keys.design.zones else np.full(len(cells), -1)
    span_of = distinct_rows([each.menu_of, member_of + 1])[1]
    beams = (member_of >= 0) & ~judge.part.layouts.are("column")[judge.part.layout_of]
    # A span's bottom bars must not lean on the top bars of its supports, which stop.
    wanted = np.maximum(required.weights[:, 0] * beams, 0 if least is None else least)
    picks, passed = size_together(required, span_of, _with_bottom(each, span_of, wanted) if wanted.any() else None)
    if wanted.any() and not passed.all():
        again, mended = size_together(required, np.where(passed[span_of], -1, span_of))
        failed = np.flatnonzero(~passed)
        picks[failed], passed[failed] = again[failed], mended[failed]
    picks, beams = picks[span_of], beams & passed[span_of]
    if beams.any():
        shares = members.positions[cells].mean(axis=1) / np.maximum(members.spans.length[member_of], 1)
        place = np.digitize(np.nan_to_num(shares), (_AT_SUPPORT, 1 - _AT_SUPPORT))
        stretch_of = np.full(len(cells), -1)
        stretch_of[beams] = distinct_rows([span_of[beams], place[beams]])[1]
        picks = _by_stretch(required, picks, stretch_of)
        picks = _over_supports(required, picks, stretch_of, place, members)
    return picks


def _with_bottom(each: Problem, span_of: Ints, wanted: Floats) -> Bools:
    """(span, slot, option) those with the bottom steel that its entries want, or with half of the most on offer."""
    least, weights = np.zeros(span_of.max() + 1), each.weights[np.unique(span_of, return_index=True)[1]]
    np.maximum.at(least, span_of, wanted)
    among = np.isfinite(weights)
    most = weights[:, 0].max(axis=1, where=among[:, 0], initial=0)
    among[:, 0] &= weights[:, 0] >= np.minimum(least, most / 2)[:, None]
    return among


def _by_stretch(required: Required, picks: Ints, stretch_of: Ints) -> Ints:
    """Lighter top bars, and fewer links of the same bar, at the ends and in the middle of each span."""
    each, inside = required.problem, np.flatnonzero(stretch_of >= 0)
    first = inside[np.unique(stretch_of[inside], return_index=True)[1]]
    own, weights, diameters = picks[first, :, None], each.weights[first], np.zeros(each.menus.weights[:, LINKS].shape)
    for number, menu in enumerate(each.menus.menus):
        diameters[number, : len(menu[LINKS])] = [getattr(option.keys["links"], "diameter", 0) for option in menu[LINKS]]
    diameters = diameters[each.menu_of[first]]
    lighter = weights < _WORTH_A_CHANGE * np.take_along_axis(weights, own, axis=2)
    lighter[:, LINKS] &= diameters == np.take_along_axis(diameters, own[:, LINKS], axis=1)
    lighter[:, ~np.isin(np.arange(SLOTS), (_TOP, LINKS))] = False
    found, passed = size_together(required, stretch_of, lighter | (np.arange(weights.shape[2]) == own))
    return np.where(((stretch_of >= 0) & passed[stretch_of])[:, None], found[stretch_of], picks)


def _over_supports(required: Required, picks: Ints, stretch_of: Ints, place: Ints, members: Members) -> Ints:
    """The heavier top bars of the two sides of a support run through, if they suit both."""
    each, cells = required.problem, required.problem.judge.part.elements
    ends = np.flatnonzero((stretch_of >= 0) & (place != 1))
    # Spans are numbered along their runs, so that the end of one and the start of the next have one support.
    rank = np.argsort(np.lexsort((members.spans.ends[:, 0], members.spans.run)))
    number = rank[members.member_of[cells[ends]]] + place[ends] // 2
    support = distinct_rows([each.menu_of[ends], members.run_of[cells[ends]], number])[1]
    heaviest, trial = np.zeros(len(ends), int), picks[ends]
    np.maximum.at(heaviest, support, trial[:, _TOP])
    trial[:, _TOP] = heaviest[support]
    refused = np.isin(support, support[required.served[ends] & ~passes(each.marks(ends, trial))])
    picks[ends[~refused]] = trial[~refused]
    return picks


def frame_tables(required: Required, picks: Ints) -> tuple[dict[int, Choice], list[dict[str, Any]]]:
    """The commonest bars of each section, by its number; and zones that put others in their place."""
    each, judge = required.problem, required.problem.judge
    first, kind_of = distinct_rows([each.menu_of, *picks.T])
    lengths = np.bincount(kind_of, extents(judge.job, judge.part)).round(6)
    chosen, tables = {}, []
    for menu, number in enumerate(required.sections.tolist()):
        kinds = np.flatnonzero(each.menu_of[first] == menu)
        choices = {kind: each.menus.choice(menu, picks[first[kind]].tolist()) for kind in kinds.tolist()}
        # A zone can give links, but cannot take them away.
        usual = max(choices, key=lambda kind: (choices[kind][LINKS].keys["links"] is None, lengths[kind]))
        spec, chosen[number] = judge.job.project.sections[number], choices.pop(usual)
        own = bar_keys(with_bars(spec, chosen[number]))
        for count, (kind, choice) in enumerate(choices.items(), 1):
            keys = dict.fromkeys(own, "none") | bar_keys(with_bars(spec, choice))
            elements = id_selector(judge.job.elements, judge.part.elements[kind_of == kind])
            table = {"name": f"{spec.name} {count}", "section": spec.name, "elements": elements, "replaces": "all"}
            tables.append(table | {key: text for key, text in keys.items() if text != own.get(key)})
    return chosen, tables
