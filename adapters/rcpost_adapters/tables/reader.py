"""From files of tables to a `Source`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rcpost.model.arrays import Texts
from rcpost.model.errors import InputError, listing
from rcpost.model.forces import COMPONENTS, ForceTable
from rcpost.model.mesh import Kind, Mesh
from rcpost.model.source import Doubt, Group, ReadOptions, Source
from rcpost_adapters.tables.assemble import force_tables
from rcpost_adapters.tables.assemble.elements import Elements, read_elements
from rcpost_adapters.tables.assemble.end_forces import turn_far_ends
from rcpost_adapters.tables.assemble.force_columns import check_columns, check_signs, doubts, stated_units
from rcpost_adapters.tables.assemble.geometry import build_mesh, element_axes, lacking
from rcpost_adapters.tables.assemble.groups import read_groups
from rcpost_adapters.tables.assemble.keys import mark_envelope_pairs, read_keys
from rcpost_adapters.tables.assemble.nodes import Nodes, read_nodes
from rcpost_adapters.tables.assemble.outlines import shell_normals
from rcpost_adapters.tables.assemble.rows import Rows, left_out, name_steps, read_rows
from rcpost_adapters.tables.assemble.twins import keep_apart
from rcpost_adapters.tables.find.headers import Finder
from rcpost_adapters.tables.find.profile import Profile
from rcpost_adapters.tables.open.files import read_content
from rcpost_adapters.tables.open.screening import check_profiles, check_program, check_sheets, usable_tables
from rcpost_adapters.tables.parse.table import Table
from rcpost_adapters.tables.programs import saf
from rcpost_adapters.tables.programs.csi import CSI
from rcpost_adapters.tables.programs.plain import PLAIN
from rcpost_adapters.tables.settings import Settings


def read_tables(paths: Sequence[Path], options: ReadOptions) -> Source:
    settings = Settings.of(options)
    finder = Finder(settings.layouts)
    contents = {path: read_content(path, finder, settings) for path in paths}
    notices: list[str] = []
    check_sheets(settings, contents)
    tables = usable_tables(contents, notices)
    check_program(settings, tables, notices)
    check_profiles(settings, tables)
    parts, guessed = _force_rows(tables, options, settings, notices)
    nodes = read_nodes([table for table in tables if table.layout.holds == "nodes"])
    elements = {kind: read_elements(kind, tables, nodes, options, notices) for kind in COMPONENTS}
    groups = [group for kind in COMPONENTS for group in read_groups(kind, elements[kind], tables, options, notices)]
    for part in parts:
        if part.profile.end_forces:
            turn_far_ends(part, elements[Kind.FRAME], notices)
    keep_apart(parts, notices)
    stacks = force_tables.stack(parts)
    set_counts = force_tables.count_sets(stacks)
    named = [(stack.parts[0].profile.kind, stack.element.labels) for stack in stacks]
    mesh = _mesh(nodes, elements, groups, named, tables, " and ".join(map(str, paths)), notices)
    if mesh is None and nodes is not None:
        shells = elements[Kind.SHELL]
        shells.columns["normal"] = shell_normals(shells.ids, shells.objects, tables, nodes)
    forces = []
    for stack in stacks:
        profile = stack.parts[0].profile
        own = elements[profile.kind]
        axes = element_axes(profile, own, nodes)
        forces.append(force_tables.force_table(stack, set_counts, axes, (own.ids, own.number("thickness"))))
    if set_counts:
        names = listing([f'"{name} #1" to "#{count}"' for name, count in set_counts.items()], 3)
        notices.append(f"Each set of concurrent forces is a case of its own: {names}.")
    notices += _axis_notices(forces, tables, mesh)
    ups = [saf.vertical(content.facts) for content in contents.values()] + [part.profile.up for part in parts]
    return Source(
        _program(tables),
        mesh,
        forces,
        force_tables.case_kinds(parts, set_counts),
        groups,
        up=next(filter(None, ups), None),
        notices=list(dict.fromkeys(notices)),
        units=list(dict.fromkeys(unit for table in tables for unit in stated_units(table))),
        doubts=guessed,
    )


def _force_rows(
    tables: list[Table], options: ReadOptions, settings: Settings, notices: list[str]
) -> tuple[list[Rows], list[Doubt]]:
    keyed, wanted, refusals = [], [], []
    for table in tables:
        if isinstance(profile := table.layout, Profile):
            check_columns(table, profile, options)
            table.header.units = {
                role: unit or profile.units.get(role, "") for role, unit in table.header.units.items()
            }
            keyed.append((table, profile, read_keys(table, profile)))
    mark_envelope_pairs([keys for _, profile, keys in keyed if not profile.concurrent])
    for table, profile, keys in keyed:
        name_steps(table, keys)
        dropped, phrases = left_out(table, keys, options)
        notices += [f"{table.place}: left out {phrase}." for phrase in phrases]
        if dropped.all():
            refusals.append((table, phrases, keys.are("envelope").any()))
        else:
            wanted.append((table, profile, keys, ~dropped))
    if refusals and not wanted:
        table, phrases, _ = max(refusals, key=lambda refusal: refusal[2])
        remedy = "Export load cases, or combinations of type linear add."
        if any(has_envelopes for *_, has_envelopes in refusals):
            remedy += " To check Max and Min rows as if they were concurrent, set envelopes = true under [results]."
        raise InputError(table.place, f"it holds only {' and '.join(phrases)}", remedy)
    profiled = [(table, profile) for table, profile, *_ in wanted]
    check_signs(profiled, settings.signs, notices)
    guessed = doubts(profiled, settings.signs)
    parts = []
    for table, profile, keys, keep in wanted:
        assumed = [name for name in profile.assumed if name not in settings.signs and np.any(table.number(name))]
        if assumed and profile.kind == Kind.FRAME:
            notices.append(
                f"The sign that {profile.program} gives {listing(assumed)} is not confirmed. "
                "It matters only where a section is rolled, or is not symmetric about z."
            )
        notices += [profile.note] * bool(profile.note)
        parts.append(read_rows(table, profile, keys, keep, options, settings.signs))
        notices += _blank_cells(parts[-1])
    return parts, guessed


def _blank_cells(part: Rows) -> list[str]:
    if not np.isnan(part.values.max()):
        return []
    blank = np.isnan(part.values)
    row, column = divmod(int(np.argmax(blank)), blank.shape[1])
    place = part.table.at(int(part.rows[row]), COMPONENTS[part.profile.kind][column])
    return [f"{place}: the force is blank or not finite ({blank.sum():,} in all); such elements get no verdict."]


def _mesh(
    nodes: Nodes | None,
    elements: dict[Kind, Elements],
    groups: list[Group],
    with_forces: list[tuple[Kind, Texts]],
    tables: list[Table],
    place: str,
    notices: list[str],
) -> Mesh | None:
    """A mesh that lacks elements with forces is left out, unless it is the analysis mesh: then the core refuses it."""
    if nodes is None:
        if any(each.has_nodes.any() for each in elements.values()):
            notices.append("The tables list elements but no node coordinates, so they give no mesh.")
        return None
    for kind, ids in with_forces:
        is_meshed = any(each.layout.holds in ("cells", f"{kind.label}s") for each in tables)
        if not is_meshed and (missing := lacking(elements[kind], ids)):
            remedy = ' Export the "Objects and Elements" tables too.' * any(t.layout.program == CSI for t in tables)
            notices.append(f"The mesh is left out: no table gives the nodes of {kind.label} {missing}.{remedy}")
            return None
    mesh = build_mesh(nodes, elements, groups, place)
    if mesh is None:
        notices.append("The tables list nodes but no elements that are shells or frames, so they give no mesh.")
    return mesh


def _axis_notices(forces: list[ForceTable], tables: list[Table], mesh: Mesh | None) -> list[str]:
    notices = []
    turned = [table.axes.angles for table in forces if table.kind == Kind.SHELL and table.axes.angles is not None]
    if mesh is None and any(angles.any() for angles in turned):
        notices.append("Some shells have turned local axes. Without a mesh their bars are taken to follow them.")
    profiles = [table.layout for table in tables if isinstance(table.layout, Profile)]
    with_angles = {table.layout.holds for table in tables if "angle" in table.numbers}
    kinds = {profile.kind.label for profile in profiles if profile.program == CSI}
    if unknown := sorted(kind for kind in kinds if f"{kind} assignments" not in with_angles):
        notices.append(
            f"No table gives local axes, so every {' and '.join(unknown)} is taken to have the default ones."
        )
    return notices


def _program(tables: list[Table]) -> str:
    forces = [table for table in tables if table.layout.holds == "forces"]
    names = [table.layout.program for table in forces or tables if table.layout.program]
    stated = [str(table.text("name")[0]) for table in tables if table.layout.holds == "program"]
    is_etabs = any("storey" in table.texts for table in tables)
    csi = stated[0] if stated else "ETABS" if is_etabs else "SAP2000 or SAFE"
    return " and ".join(dict.fromkeys(csi if name == CSI else name for name in names)) or PLAIN
