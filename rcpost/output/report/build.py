"""Gathering what the report says. templates/report.html sets it."""

import base64
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from rcpost.batch.results import Results
from rcpost.batch.verdicts import PASS_LIMIT, UTILISATION
from rcpost.checks import check_names
from rcpost.mapping.job import Job
from rcpost.model.arrays import Ints
from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.output.drawings.counted_bars import counted_bars
from rcpost.output.drawings.ground import Site
from rcpost.output.maps.fields import Mapped
from rcpost.output.maps.picture import draw
from rcpost.output.maps.scene import scene
from rcpost.output.pages import render
from rcpost.output.report.combinations import Citations
from rcpost.output.report.tables import OWN_TABLES, further_table, joint_table, member_table, severity, unchecked_parts
from rcpost.output.sheet import inputs
from rcpost.output.sheet.build import build_sheet
from rcpost.output.sheet.content import Grid
from rcpost.output.sheet.overview import REASONS
from rcpost.output.summaries.columns import Columns, combination_names, element_columns, plain, rows_of
from rcpost.output.summaries.implied_loads import HEADERS, NUMERIC, load_rows

# How much is listed. The files of `check` and `plot` have everything.
_WORST_PER_SECTION, _MOST_VIEWS, _MOST_WITH_BARS, _MOST_LAYOUTS = 5, 12, 24, 24
_PICTURE_DPI = 120


class Trouble(NamedTuple):
    """The elements that lack a verdict for one reason."""

    status: str
    elements: int
    ids: str
    reason: str


def report_page(results: Results, summary: Mapping[str, Any], sheet_count: int, further: Sequence[int]) -> str:
    job, columns = results.job, element_columns(results)
    ranked = _ranked(results)
    leaders = sorted((int(members[0]) for members in ranked.values()), key=severity(results).__getitem__, reverse=True)
    explained = [element for element in leaders if job.status[element] == Status.PASS][:sheet_count]
    if sheet_count and summary["worst"]:  # it may share its section with an element that lacks a verdict
        explained.insert(0, int(np.where(results.status > Status.FAIL, -1, severity(results)).argmax()))
    sheets = {
        element: build_sheet(job, element, brief=element not in further)
        for element in dict.fromkeys([*explained, *further])
    }
    cite = Citations(job.combinations)
    further_tables = [(name, table) for name, table in results.tables.items() if name not in OWN_TABLES]
    return render(
        "report.html",
        summary=summary,
        title=summary["title"] or job.project.place,
        troubles=list(_troubles(results)),
        checks=list(_checks(results)),
        worst={name: _rows(job, columns, members) for name, members in ranked.items()},
        title_block=job.project.keys.title_block.entries(summary["title"] or job.project.place),
        unchecked=list(unchecked_parts(results)),
        members=member_table(results, columns, cite),
        joints=joint_table(results, cite),
        tables=[grid for name, table in further_tables for grid in further_table(name, table, cite)],
        cite=cite,
        layouts=_layouts(job),
        statics=Grid("", list(HEADERS), load_rows(job.statics), [HEADERS.index(name) for name in NUMERIC]),
        sheets=sheets,
        map=_map(results),
    )


def _ranked(results: Results) -> dict[str, Ints]:
    """The worst elements of each section: one without a verdict, if there is any, then the most utilised."""
    job, ranked = results.job, {}
    order = np.lexsort((-severity(results), job.section_of))
    order = order[results.status[order] != Status.EXCLUDED]
    for members in np.split(order, np.flatnonzero(np.diff(job.section_of[order])) + 1) if len(order) else ():
        judged = results.status[members] <= Status.FAIL
        name = str(job.section_names[job.section_of[members[0]]])
        ranked[name] = np.append(members[~judged][:1], members[judged][:_WORST_PER_SECTION])
    return ranked


def _rows(job: Job, columns: Columns, elements: Ints) -> list[dict[str, Any]]:
    cells = {name: plain(rows_of(column, elements)).tolist() for name, column in columns.items()}
    return [
        {name: values[row] for name, values in cells.items()}
        | {"index": int(element), "centre": dict(inputs.place_facts(job, element)).get("Centre", "")}
        for row, element in enumerate(elements)
    ]


def _troubles(results: Results) -> Iterator[Trouble]:
    for code in np.unique(results.status[results.status > Status.FAIL]):
        ids = results.job.elements.ids[results.status == code]
        yield Trouble(Status(code).label, len(ids), listing(ids, 8), REASONS[Status(code)])


def _checks(results: Results) -> Iterator[dict[str, Any]]:
    """The largest value of each check, among the elements that have a verdict."""
    job, names = results.job, [*combination_names(results.job), ""]
    for name in check_names():
        values = results.columns.get(UTILISATION + name, np.full(len(results.status), np.nan))
        values = np.where(results.status <= Status.FAIL, values, np.nan)
        if not np.isnan(values).all():
            at, combinations = int(np.nanargmax(values)), results.combinations.get(UTILISATION + name)
            yield {
                "name": name,
                "utilisation": float(values[at]),
                "elements": int(np.count_nonzero(~np.isnan(values))),
                "above": int(np.count_nonzero(values > PASS_LIMIT)),
                "element": f"{Kind(job.elements.kinds[at]).label} {job.elements.ids[at]}",
                "section": job.section_names[job.section_of[at]],
                "combination": names[-1 if combinations is None else combinations[at]],
                "decides": UTILISATION + name in results.deciding,
            }


def _layouts(job: Job) -> Grid:
    """The commonest layout of each section, and as many more as there is room for."""
    counted, total = [], 0
    for part in job.parts:
        counts, traits = np.bincount(part.layout_of, minlength=len(part.layouts)), part.layouts.traits
        ranked = np.lexsort((-counts, (part.layouts.addition_texts != "")[traits.additions]))
        ranked = ranked[counts[ranked] > 0]
        leading = ranked[np.unique(traits.section[ranked], return_index=True)[1]].tolist()
        chosen = dict.fromkeys([*leading, *ranked[:_MOST_LAYOUTS].tolist()])
        counted += [(part.layouts[i], counts[i], i in leading) for i in chosen]
        total += len(ranked)
    order, room = job.section_names.tolist(), max(_MOST_LAYOUTS, sum(leads for *_, leads in counted))
    counted.sort(key=lambda each: (not each[2], bool(each[0].additions), -each[1]))
    kept = [(layout, count) for layout, count, _ in counted[:room]]
    rows = [
        [
            ", with ".join(filter(None, [layout.name, layout.additions])),
            f"{count:,}",
            inputs.shape_text(layout),
            inputs.bars_text(layout),
            f"{layout.concrete.name}; {layout.steel.name}; {inputs.settings_text(layout)}",
        ]
        for layout, count in sorted(kept, key=lambda pair: order.index(pair[0].name))
    ]
    title = "Sections and bars" + (f": the commonest {len(kept)} of {total:,}" if len(kept) < total else "")
    return Grid(title, ["section", "elements", "shape", "bars", "materials and settings"], rows, range(1, 2))


def _map(results: Results) -> dict[str, Any] | None:
    job = results.job
    if job.elements.mesh is None or (job.elements.kinds == Kind.OTHER).all():
        return None
    from plotly.offline import get_plotlyjs

    mapped, site, ranks = Mapped.of(results), Site(results), severity(results)
    building, views, classes = site.building, site.views, mapped.classes(mapped.first_field)
    # What does not pass comes first, then plans before walls.
    largest = np.array([ranks[view.cells].max() for view in views])
    order = np.lexsort((-largest, np.array([not view.is_plan for view in views]), largest <= PASS_LIMIT))
    worst, with_bars = order[:_MOST_VIEWS], np.sort(order[:_MOST_WITH_BARS])
    pictures = []
    for shown in (classes, *(mapped.classes(name) for name in mapped.fields if name == "deflection")):
        for view in (views[index] for index in sorted(worst)):
            if shown is classes or not np.isnan(shown.values[view.cells]).all():
                draw(png := io.BytesIO(), mapped, view, shown, building, _PICTURE_DPI)
                name = "Utilisation" if shown is classes else "Deflection"
                pictures.append((f"{name}: {view.title}", view.name, base64.b64encode(png.getvalue()).decode()))
    return {
        "scene": scene(mapped, building),
        "fields": mapped.fields,
        "first": mapped.first_field,
        "storeys": [building.storey_title(storey) for storey in range(len(building.levels))],
        "pictures": pictures,
        "bars": [(views[at].title, drawing) for at in with_bars for drawing in counted_bars(site, views[at])],
        "turn_note": building.turn_note,
        "bars_count": len(with_bars),
        "view_count": len(views),
        "shown_count": len(worst),
        "plotly": Markup(get_plotlyjs()),
    }
