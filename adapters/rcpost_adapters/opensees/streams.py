"""The element recorder's files: a row of numbers for each step, under an XML header or with none."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rcpost.model import InputError, Kind, Source
from rcpost.model.arrays import Floats, Ints
from rcpost.model.errors import nearest
from rcpost.model.limits import check_file_size
from rcpost.model.text import read_text
from rcpost_adapters.common.adapter import FileJob
from rcpost_adapters.common.damage import OPEN_END
from rcpost_adapters.grids.collection import time_label
from rcpost_adapters.grids.tokens import number_rows
from rcpost_adapters.opensees.responses import SHELLS, Layout, Record, Results, gather, kind_of
from rcpost_adapters.opensees.source import results_source

SETTING = "recorder"
_HOW = "Record stresses for shells and localForce for beams, with the Element recorder."
_EXAMPLE = f'{SETTING} = {{ type = "ShellMITC4", elements = "1-144" }}'
# The header is cut up by patterns: for section forces, OpenSees nests its tags wrongly.
_ELEMENT = re.compile(r'<ElementOutput eleType="([^"]*)" eleTag="(\d+)"[^>]*>')
_NAME = re.compile(r"<ResponseType>([^<]*)")
# The columns of each layout, and the tags of its elements.
Columns = dict[Layout, tuple[Ints, Ints]]


def read_xml(job: FileJob) -> Source:
    check_file_size(job.path)
    text = read_text(job.path)
    if "</Data>" not in text:
        raise InputError(job.path, "its data are missing or cut short", "Call wipe after the analysis to close it.")
    header, data = text[: text.index("<Data>")], text[text.index("<Data>") + 6 : text.index("</Data>")]
    if "EnvelopeElementOutput" in header:
        raise InputError(job.path, "it is an envelope, whose forces do not act together", _HOW)
    before, *parts = _ELEMENT.split(header)
    # Elements of one class and one section have the same text, which is read once.
    texts = [f"{name}>{body.strip()}" for name, body in zip(parts[::3], parts[2::3], strict=True)]
    # A truss writes localForce without naming its columns.
    ends = next((text.partition(">")[2] for text in texts if ">N_1<" in text), "")
    texts = [text + ends if "Truss" in text and "<ResponseType>" not in text else text for text in texts]
    codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    which, tags = np.array([codes[text] for text in texts], int), np.array(parts[1::3], np.int64)
    widths = np.array([text.count("<ResponseType>") for text in codes], int)[which]
    timed = "time" in _NAME.findall(before)
    starts = timed + np.cumsum(widths) - widths
    layouts = [_layout(text) for text in codes]
    columns: Columns = {}
    for layout in filter(None, dict.fromkeys(layouts)):
        own = np.isin(which, [code for code, other in enumerate(layouts) if other == layout])
        columns[layout] = starts[own, None] + np.arange(layout.width), tags[own]
    if not columns:
        raise InputError(job.path, "it holds no section forces", _HOW)
    return _source(job, _rows(data, job, (timed + int(widths.sum()),)), timed, columns)


def _layout(text: str) -> Layout | None:
    element_class, names = text.partition(">")[0], _NAME.findall(text)
    if kind_of(element_class) == Kind.SHELL and names[:1] in (["p11"], ["Fxx"]):
        return Layout(element_class, "sections", len(names))
    if kind_of(element_class) == Kind.FRAME and names[:1] == ["N_1"]:
        return Layout(element_class, "ends", len(names))
    if kind_of(element_class) == Kind.FRAME and "<SectionOutput" in text and "P" in names:
        sections = tuple(tuple(_NAME.findall(section)) for section in text.split("<SectionOutput")[1:])
        return Layout(element_class, "sections", len(names), sections)
    return None


def read_plain(job: FileJob) -> Source:
    """The file says nothing of its columns, so the user must. A first column of times is known by their count."""
    check_file_size(job.path)
    element_class, width, tags = _stated(job)
    text = read_text(job.path)
    rows = _rows(text.replace(",", " "), job, (width * len(tags), width * len(tags) + 1))
    timed = rows.shape[1] > width * len(tags)
    layout = Layout(element_class, "sections" if element_class in SHELLS else "ends", width)
    source = _source(job, rows, timed, {layout: (timed + np.arange(width * len(tags)).reshape(-1, width), tags)})
    return source if text[-1].isspace() else replace(source, notices=[*source.notices, job.notice(OPEN_END)])


def _stated(job: FileJob) -> tuple[str, int, Ints]:
    stated, place = job.options.settings.get(SETTING), f"[results] {SETTING}"
    if stated is None:
        cause = "a plain recorder file does not say which elements and responses its columns are"
        raise InputError(job.path, cause, f"Record with -xml, or state {_EXAMPLE} under [results].")
    if isinstance(stated, Mapping) and isinstance(stated.get(job.path.name), Mapping):
        stated = stated[job.path.name]
    if not isinstance(stated, Mapping) or set(stated) != {"type", "elements"}:
        raise InputError(place, f"it needs the keys type and elements for {job.path.name}", f"Write {_EXAMPLE}.")
    widths = {name: 24 if name == "ASDShellT3" else 32 for name in SHELLS} | {"Beam3d": 12, "Beam2d": 6}
    name = next((name for name in widths if name.casefold() == str(stated["type"]).casefold()), None)
    if name is None:
        raise InputError(place, f'"{stated["type"]}" is not a known type', nearest(str(stated["type"]), widths))
    listed = str(stated["elements"]).strip("[]")
    if not re.fullmatch(r"(\s*\d{1,10}(\s*-\s*\d{1,10})?\s*(,|\s|$))+", listed):
        raise InputError(place, f'"{listed}" is not a list of tags', 'Write them in the recorded order: "1-144, 200".')
    runs = [(int(first), int(last or first)) for first, last in re.findall(r"(\d+)(?:\s*-\s*(\d+))?", listed)]
    if any(last < first for first, last in runs) or sum(b - a for a, b in runs) > job.path.stat().st_size:
        raise InputError(
            place, f'"{listed}" does not suit {job.path.name}', "List the recorded tags, in rising ranges."
        )
    return name, widths[name], np.concatenate([np.arange(first, last + 1) for first, last in runs])


def _rows(text: str, job: FileJob, widths: tuple[int, ...]) -> Floats:
    values, starts = number_rows(text.encode())
    counts = np.diff(starts)
    if not len(counts):
        raise InputError(job.path, "it holds no steps", "Define the recorder before the analysis.")
    if (wrong := (counts != counts[0]) | ~np.isin(counts, widths)).any():
        row = int(np.argmax(wrong))
        cause = f"it has {counts[row]:,} numbers, but the elements need {widths[0]:,}"
        raise InputError(
            f"{job.path}, step {row + 1}", cause, "Check the elements, and that the file is not cut short."
        )
    return values.reshape(len(counts), -1)


def _source(job: FileJob, rows: Floats, timed: bool, columns: Columns) -> Source:
    """Steps go by their times, or count from 1 if those are missing or repeat."""
    labels = [time_label(time) for time in rows[:, 0]]
    if not timed or len(set(labels)) < len(labels):
        labels = [str(step + 1) for step in range(len(rows))]
    cases = job.chosen({step: job.step_case(label, len(rows)) for step, label in enumerate(labels)})
    records = [
        Record(layout, case, tags, rows[step][places])
        for layout, (places, tags) in columns.items()
        for case, step in enumerate(cases)
    ]
    results = Results(str(job.path), job.options, list(cases.values()), gather(records, len(cases), job.path))
    results.notices.append("it has no coordinates. Without a mesh file, the bars are taken to lie in element axes.")
    return results_source(results)
