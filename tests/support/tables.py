"""Writing small tables for tests, and looking up what was read."""

import numpy as np
import openpyxl

from rcpost.model import COMPONENTS, Kind, ReadOptions
from rcpost.model.forces import kn_m_factors
from rcpost_adapters.tables import TableAdapter


def read(*paths, units=(None, None), zero=(), envelopes=False, program=None, **settings):
    """A question about signs is raised, as it is where statics cannot answer."""
    source = TableAdapter().read(paths, ReadOptions(*units, program, zero, envelopes, settings))
    for doubt in source.doubts:
        if doubt.question:
            raise doubt.question
    return source


def write(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def workbook(path, **sheets):
    """Each sheet is a list of rows, or text with "|" between cells. "__" in a name stands for " - "."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("__", " - "))
        if isinstance(rows, str):
            rows = [[cell(text) for text in line.strip().split("|")] for line in rows.strip().splitlines()]
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def forces(source, kind, element, case, point=None):
    """One row by component, in kN and m."""
    table = source.table(kind)
    index = table.elements.tolist().index(element)
    start, stop = table.starts[index : index + 2]
    row = start + (0 if point is None else table.points[start:stop].tolist().index(point))
    values = table.values[row, table.cases.index(case)] / kn_m_factors(kind)
    return dict(zip(COMPONENTS[kind], values.tolist(), strict=True))


def shell(source, *where):
    return forces(source, Kind.SHELL, *where)


def frame(source, *where):
    return forces(source, Kind.FRAME, *where)


def corners(mesh, kind, element):
    (index,) = mesh.find(kind, np.array([element]))
    assert index >= 0
    return mesh.points[mesh.connectivity[mesh.offsets[index] : mesh.offsets[index + 1]]]


def axes_of(source, kind, element):
    """Unit x and z."""
    cells = source.mesh.find(kind, np.array([element]))
    x, z = source.table(kind).axes.on(source.mesh, cells, kind, np.array(source.up or (0, 0, 1), float))
    return x[0], z[0]


def group(source, name):
    return next(each for each in source.groups if each.name == name)


def noticed(source, *words):
    return any(all(word in notice for word in words) for notice in source.notices)
