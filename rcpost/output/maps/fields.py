"""What a map shows: the results on a mesh, and each field sorted into a few coloured classes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from rcpost.batch.results import Results
from rcpost.batch.verdicts import PASS_LIMIT, UNDER_LOAD, UTILISATION
from rcpost.mapping.elements import Elements
from rcpost.mapping.reading.survey import read_with
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.errors import InputError, nearest
from rcpost.model.forces import Coded
from rcpost.model.status import Status
from rcpost.output import palette
from rcpost.output.files.results_file import read_framing, read_results
from rcpost.output.maps.deflected import DEFLECTED, Deflected
from rcpost.output.maps.framing import Framing
from rcpost.output.maps.steel import STAGES, steel_unit
from rcpost.output.maps.views import View
from rcpost.output.summaries.columns import Columns, element_columns, governing_combinations, plain

_UNITS = {"crack_width": "mm", "crack_angle": "°", "sigma": "MPa", "deflection": "mm"}
_NOT_FIELDS = ("element", "governing_point")
_STATUS_COLOURS = {"pass": palette.BANDS[3], "fail": palette.ABOVE_ONE, "excluded": palette.WITHOUT_VALUE}


def is_utilisation(name: str) -> bool:
    return name.startswith(("utilisation", UTILISATION))


def unit_of(name: str) -> str:
    return next((unit for start, unit in _UNITS.items() if name.startswith(start)), steel_unit(name))


@dataclass(frozen=True)
class Classes:
    """A field in colours. Where elements overlap, that of the later class is drawn on top.

    Attributes:
        of: (element,) index into `colours` and `labels`.
        edges: For numbers, the limits of the bands, which are the classes 1 to 10. Empty for names.
        values: (element,) the numbers; NaN for names, and without a verdict.
    """

    name: str
    of: Ints
    colours: list[str]
    labels: list[str]
    edges: list[float]
    values: Floats


@dataclass(frozen=True, eq=False)
class Mapped:
    """Results that have a mesh.

    Attributes:
        columns: Those of `elements.csv`, and the governing combinations.
        bar_x, bar_z: See `Job`.
    """

    elements: Elements
    columns: Columns
    bar_x: Floats
    bar_z: Floats
    caption: str
    framing: Framing = Framing.none()  # noqa: RUF009 - it is empty
    deflected: Deflected | None = None

    @classmethod
    def of(cls, results: Results) -> "Mapped":
        job = results.job
        columns = element_columns(results) | governing_combinations(results)
        title = caption(job.project.keys.title, job.code.title)
        return cls(job.elements, columns, job.bar_x, job.bar_z, title, punching_framing(results), Deflected.of(job))

    @classmethod
    def from_folder(cls, folder: Path) -> "Mapped":
        """From the files that `check` wrote."""
        columns, summary = read_results(folder / "results.h5")
        if not (file := folder / "utilisation.vtu").is_file():
            raise InputError(
                file, "there is no such file", 'Add a mesh file to [results], and run "rcpost check" again.'
            )
        source = read_with([file], {})
        mesh = source.mesh
        if mesh is None or len(mesh) != summary["elements"] or not {"axis_x", "axis_z"} <= mesh.fields.keys():
            raise InputError(file, "this is not the map of results.h5", 'Run "rcpost check" again.')
        source = replace(source, mesh=replace(mesh, unit=summary["mesh_unit"]), up=tuple(summary["up"]))
        axes = mesh.fields["axis_x"], mesh.fields["axis_z"]
        lines = read_framing(folder / "results.h5")
        title, framing = caption(summary["title"], summary["code_title"]), Framing(**lines) if lines else Framing.none()
        deflected = Deflected.read(folder / DEFLECTED) if DEFLECTED in summary["files"] else None
        return cls(Elements.of(source), columns, *axes, title, framing, deflected)

    @property
    def passed(self) -> bool:
        return set(np.unique(plain(self.columns["status"]))) - {Status.EXCLUDED.label} == {Status.PASS.label}

    @cached_property
    def without_verdict(self) -> Bools:
        judged = [status.label for status in Status if status <= Status.FAIL]
        return ~np.isin(plain(self.columns["status"]), judged)

    @cached_property
    def fields(self) -> list[str]:
        """Those in which some element has a value."""
        return [
            name
            for name, column in self.columns.items()
            if name not in _NOT_FIELDS
            and (name == "utilisation" or isinstance(column, Coded) or not np.isnan(column).all())
        ]

    @property
    def first_field(self) -> str:
        """What a map opens on. Results of an older release lack the utilisation under load."""
        return UNDER_LOAD if UNDER_LOAD in self.fields else "utilisation"

    def field(self, written: str) -> str:
        """The field that the user means. A check's name stands for its utilisation."""
        known = {name.casefold(): name for name in self.columns if name not in _NOT_FIELDS}
        key = written.strip().casefold().replace("utilization", "utilisation")
        name = known.get(key) or known.get(UTILISATION + key)
        if name is None:
            raise InputError("field", f'there is no field "{written}"', nearest(written, self.fields))
        if name not in self.fields:
            remedy = 'Its check does not apply, or was not run: "rcpost check" says which.'
            raise InputError("field", f'no element has a value of "{name}"', remedy)
        return name

    def framing_of(self, view: View) -> Framing:
        """An elevation has none."""
        return self.framing[np.isin(self.framing.cell, view.cells) & view.is_plan]

    def classes(self, name: str) -> Classes:
        column = self.columns[name]
        if isinstance(column, Coded):
            return _named(name, column, self.without_verdict)
        # Required and provided steel share a scale.
        alike = [f"{stage}_{name.partition('_')[2]}" for stage in STAGES if steel_unit(name)]
        others = [plain(self.columns[other]) for other in alike if other in self.columns]
        classes = _banded(name, np.where(self.without_verdict, np.nan, column), self.without_verdict, others)
        if name == UNDER_LOAD:  # a check that no load changes may fail too
            classes.of[plain(self.columns["status"]) == Status.FAIL.label] = above = len(classes.edges)
            classes.labels[above] = "fails any check"
        if steel_unit(name):
            classes.labels[len(classes.edges)] = "no bars suffice"
        return classes


def punching_framing(results: Results) -> Framing:
    """Where punching was checked, which has recognised the slabs already."""
    return Framing.of(results.job, results.tables["punching"]) if "punching" in results.tables else Framing.none()


def caption(title: str | None, code: str) -> str:
    return " · ".join(filter(None, [title, code]))


def _banded(name: str, values: Floats, without_verdict: Bools, others: list[Floats]) -> Classes:
    count = len(palette.BANDS)
    edges = np.linspace(0, 1, count + 1) if is_utilisation(name) else _round_edges(np.append(values, others), count)
    # A band includes its upper limit, so that a utilisation of exactly 1 has the colour of a pass.
    of = 1 + np.searchsorted(edges[1:] + np.abs(edges[1:]) * (PASS_LIMIT - 1), values)
    of = np.select([without_verdict, np.isnan(values)], [count + 2, 0], of)
    colours = [palette.WITHOUT_VALUE, *palette.BANDS, palette.ABOVE_ONE, palette.WITHOUT_VERDICT]
    labels = ["no value", *(f"{edge:.6g}" for edge in edges[1:]), f"above {edges[-1]:.6g}", "no verdict"]
    return Classes(name, of, colours, labels, [float(f"{edge:.6g}") for edge in edges], values)


def _round_edges(values: Floats, count: int) -> Floats:
    """Equal bands of a round width that hold 0 and all finite values."""
    finite = values[np.isfinite(values)]
    low, high = float(finite.min(initial=0)), float(finite.max(initial=0))
    least = (high - low) / (count - (low < 0)) or 1 / count
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * size for size in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if power * size >= least * (1 - 1e-12))
    return step * (math.floor(low / step) + np.arange(count + 1, dtype=np.float64))


def _named(name: str, column: Coded, without_verdict: Bools) -> Classes:
    """The commonest names get a colour each, and the rest share one."""
    counts = np.bincount(column.codes[~without_verdict], minlength=len(column.labels)) * (column.labels != "")
    common = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    room = len(palette.CATEGORIES) - (len(common) > len(palette.CATEGORIES))
    kept = np.sort(common[:room])
    labels = ["no value", *column.labels[kept].tolist(), *["others"] * (len(common) > room)]
    colours = [palette.WITHOUT_VALUE, *palette.CATEGORIES[: len(labels) - 1]]
    if name == "status":
        colours[1:] = [_STATUS_COLOURS[label] for label in labels[1:]]
    class_of = np.where(counts > 0, len(labels) - 1, 0)
    class_of[kept] = 1 + np.arange(len(kept))
    of = np.where(without_verdict, len(labels), class_of[column.codes])
    blank = np.full(len(of), np.nan)
    return Classes(name, of, [*colours, palette.WITHOUT_VERDICT], [*labels, "no verdict"], [], blank)
