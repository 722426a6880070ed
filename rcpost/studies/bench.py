"""Sections under one-way bending, put through the same checks as the elements of a model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.checker import Checker
from rcpost.checks.trace import Recorder, Trace
from rcpost.mapping.bars.layouts import kind_of
from rcpost.mapping.idle_keys import idle_keys
from rcpost.mapping.job import prepare
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.model.arrays import Floats, Values
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.forces import COMPONENTS, ForceTable
from rcpost.model.mesh import Kind
from rcpost.model.outlines import FACES
from rcpost.model.source import Source
from rcpost.project.annexes import suited
from rcpost.project.file import Project
from rcpost.project.keys.sections import Spec
from rcpost.project.keys.selectors import Selector
from rcpost.project.keys.top_level import ProjectKeys
from rcpost.studies.request import overlaid

# Each is a case and a combination.
_KINDS = ("quasi-permanent", "frequent", "characteristic")
_KEPT_KEYS = {"format", "code", "annex", "equivalents"}
_STRESS_TOLERANCE, _MOST_STEPS = 1e-7, 30


def bending_components(kind: Kind, slot: int) -> tuple[int, int, int]:
    """The indices of the force and the moment along the bars of `slot`, and the sign that stretches them."""
    if kind == Kind.FRAME:
        return COMPONENTS[kind].index("N"), COMPONENTS[kind].index("My"), 1 - 2 * slot
    axes = ("xx", "yy")[slot % 2]
    return COMPONENTS[kind].index(f"n{axes}"), COMPONENTS[kind].index(f"m{axes}"), 1 - 2 * (slot // 2)


@dataclass(frozen=True)
class Readings:
    """Attributes with an entry per section:

    status: 0, or the `Status` that says why there is no solution.
    largest_stress: Of the bars under any load that a width depends on, MPa.
    columns: Those of `states.csv`. `sigma_s` and `sigma_c` are under the load that the width is for.
    """

    status: NDArray[np.int8]
    largest_stress: Floats
    columns: dict[str, Floats]


class Bench:
    """Sections of one kind, each under its own load, which stretches the bars of `slot`.

    Args:
        project: Whose classes the materials are. Only its code and its equivalents are used.
        short_term: The whole load acts briefly, so that there is no long-term part.

    Attributes:
        notices: The materials that stand in for the sections' own under this code.
    """

    def __init__(
        self, project: Project, specs: Sequence[Spec], slot: int, code: str, parameters: Mapping[str, Any],
        cracking: str = "always", short_term: bool = False,
    ) -> None:  # fmt: skip
        self.kind, self.slot, self.short_term = kind_of(specs[0]), slot, short_term
        ids = [str(number) for number in range(len(specs))]
        own: dict[str, Any] = {"bar_angle": 0, "polar": None} if self.kind == Kind.SHELL else {"roll": 0}
        own |= {"kt": 0.6} if short_term else {}
        sections = tuple(
            spec.model_copy(update={**own, "elements": (Selector(ids=(name,)),)})
            for spec, name in zip(specs, ids, strict=True)
        )
        keys = ProjectKeys.model_validate({
            **{key: getattr(project.keys, key) for key in _KEPT_KEYS & project.keys.model_fields_set},
            "parameters": overlaid(parameters, {"crack_combination": "frequent"}) if short_term else parameters,
            "options": {"cracking": cracking}, "combinations": {kind: kind for kind in _KINDS}, "sections": [{}],
        })  # fmt: skip
        shape = (len(specs), len(_KINDS), len(COMPONENTS[self.kind]))
        source = Source("study", None, (ForceTable.from_array(self.kind, ids, _KINDS, np.zeros(shape)),))
        job = prepare(replace(project, keys=keys, sections=sections, zones=()), source, suited(project, code))
        part = job.parts[0]
        own_doing = set(idle_keys(job.project, job.code)) if short_term else ()
        self.code, self.notices = job.code, [notice for notice in job.warnings if notice not in own_doing]
        self.layouts = part.layouts.only(part.layout_of)
        self.bars = FaceBars.of(self.layouts.sections)
        self.rows = 4 * np.arange(len(specs)) + slot
        self._chunk, self._checker = part.chunk(), Checker(job, part, ("crack", "spacing", "steel_stress"))
        usual = "characteristic" if short_term else _KINDS[0]
        self._column = _KINDS.index(getattr(job.code.parameters, "crack_combination", usual))

    def run(self, moments: Floats, axial: Values = 0.0, total: Values = 1.0, trace: Trace | None = None) -> Readings:
        """Args:

        moments, axial: N mm and N, on a metre of a shell. Tension is positive.
        total: The characteristic load over this one.
        """
        force, moment, sign = bending_components(self.kind, self.slot)
        values = np.zeros(self._chunk.values.shape)
        values[:, :, moment], values[:, :, force] = sign * moments[:, None], np.reshape(axial, (-1, 1))
        values[:, 0] *= not self.short_term
        values[:, 2] *= np.reshape(total, (-1, 1))
        values /= SHELL_WIDTH if self.kind == Kind.SHELL else 1
        states = self._checker(replace(self._chunk, values=values), True, trace).states
        assert states is not None
        columns = {name: np.fmax.reduce(table, axis=1) for name, table in states.columns.items()}
        largest = columns["sigma_s"] if "crack_width_short" in columns else states.columns["sigma_s"][:, self._column]
        columns |= {name: states.columns[name][:, self._column] for name in {"sigma_s", "sigma_c"} & columns.keys()}
        return Readings(states.status.max(axis=1), largest, columns)

    def moments_for(self, stresses: Floats) -> Floats:
        """The pure moments at which the code finds these bar stresses; 0 where there is none."""
        depths = self.layouts.height - self.bars.mean_depth[self.rows]
        moments = stresses * self.bars.area[self.rows] * 0.9 * depths
        for _ in range(_MOST_STEPS):
            found = self.run(moments).columns["sigma_s"]
            shortfall = np.divide(stresses, found, out=np.ones(len(found)), where=found > 0)
            moments = moments * shortfall
            if np.abs(shortfall - 1).max() < _STRESS_TOLERANCE:
                break
        return np.where((found > 0) & (np.abs(shortfall - 1) < 1e-3), moments, 0.0)

    def recorded(self, recorder: Recorder, title: str, symbol: str) -> Floats | None:
        """A line of the calculation sheet, at each section's crack across the bars. None if there is no such line."""
        if self.kind == Kind.SHELL:
            face, direction = FACES[self.slot // 2], self.slot % 2
            starts = [f"{face} face, crack at {(90, 0)[direction]}°", f"{face} face, {'xy'[direction]} bars"]
        else:
            starts = ["" if self.layouts.round[0] else f"{FACES[self.slot]} face"]
        for topic in (topic for topic in recorder.topics if topic.title == title):
            for line in (line for line in topic.lines if line.symbol == symbol):
                here = np.strings.startswith(np.array(topic.labels, str)[:, None], starts).any(axis=1)
                here &= topic.combinations == self._column
                values = np.full(len(self.layouts), np.nan)
                values[topic.points[here]] = line.values[here]
                return values
        return None
