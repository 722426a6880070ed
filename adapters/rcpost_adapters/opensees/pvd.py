"""The PVD recorder: a VTU file for each step and element class, with arrays named by class and response."""

import re
from collections.abc import Iterator

import numpy as np

from rcpost.model import Kind, Source
from rcpost.model.arrays import Floats, Ints
from rcpost_adapters.common.adapter import FileJob
from rcpost_adapters.grids import read_steps
from rcpost_adapters.grids.collection import listed_files
from rcpost_adapters.grids.grid import Grid
from rcpost_adapters.opensees.responses import Layout, Quantity, Record, Results, gather, kind_of
from rcpost_adapters.opensees.source import model_grid, results_source

_QUANTITIES: dict[str, Quantity] = {
    "stresses": "sections", "localForce": "ends", "localForces": "ends", "globalForce": "global",
    "globalForces": "global", "force": "global", "forces": "global",
}  # fmt: skip
_ARRAY = re.compile(rf"(\w+?)(?<!section)(?<!basic)({'|'.join(_QUANTITIES)})")
_BY_NODE_COUNT = {2: "Beam", 3: "Shell", 4: "Shell"}


def read(job: FileJob) -> Source:
    steps = listed_files(job.path) if job.path.suffix.lower() == ".pvd" else {"": [job.path]}
    cases = job.chosen({step: job.step_case(step, len(steps)) for step in steps})
    records: list[Record] = []
    elements: dict[bytes, tuple[str, Ints]] = {}
    nodes: list[tuple[Ints, Floats]] = []
    for case, step in enumerate(cases or list(steps)[:1]):
        for part in (read_steps(file)[0] for file in steps[step]):
            if "ElementTag" not in part.cell_data or part.cell_types[0] == 2:
                continue
            tags = part.cell_data["ElementTag"]
            own = list(_records(part, case))
            records += own if cases else []
            if tags.tobytes() not in elements:
                node_tags = part.point_data["NodeTag"]
                rows = np.column_stack([tags, node_tags[part.connectivity].reshape(len(tags), -1)])
                name = own[0].layout.element_class if own else _BY_NODE_COUNT.get(rows.shape[1] - 1, "solid")
                elements[tags.tobytes()] = name, rows
                nodes.append((node_tags, part.points))
    if not nodes:
        return Source("OpenSees", notices=[job.notice("it holds nodes only.")])
    node_tags, firsts = np.unique(np.concatenate([tags for tags, _ in nodes]), return_index=True)
    grid = model_grid(node_tags, np.concatenate([points for _, points in nodes])[firsts], elements.values())
    responses = gather(records, len(cases), job.path)
    results = Results(str(job.path), job.options, list(cases.values()), responses, grid.mesh(), notices=grid.notices)
    if cases and not any(response.layout.quantity != "global" for response in responses):
        results.notices.append("it holds no section forces. Add eleResponse stresses and eleResponse localForce.")
    return results_source(results, files=[file for step in cases for file in steps[step]])


def _records(part: Grid, case: int) -> Iterator[Record]:
    for name, values in part.cell_data.items():
        if found := _ARRAY.fullmatch(name):
            element_class, quantity = found[1], _QUANTITIES[found[2]]
            if quantity != "sections" or kind_of(element_class) != Kind.FRAME:
                values = values.reshape(len(part), -1)
                yield Record(
                    Layout(element_class, quantity, values.shape[1]), case, part.cell_data["ElementTag"], values
                )
