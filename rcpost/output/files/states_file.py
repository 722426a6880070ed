"""`states.csv`, written chunk by chunk."""

from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from rcpost.batch.verdicts import States
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.output.files.csv_file import append_rows, start_csv
from rcpost.output.summaries.columns import combination_names, state_columns, state_header

if TYPE_CHECKING:
    import pandas as pd


class StatesFile:
    """Call it with the states of each chunk."""

    def __init__(self, file: BinaryIO, job: Job) -> None:
        self.file, self.job = file, job
        texts = [job.elements.ids, np.array(combination_names(job)), *(part.table.points for part in job.parts)]
        start_csv(file, state_header(job), texts)

    def __call__(self, part: Part, states: States) -> None:
        append_rows(self.file, state_columns(self.job, part, states))


def read_states(path: Path) -> "pd.DataFrame":
    import pandas as pd

    texts = ("element", "point", "combination", "kind", "solution")
    frame = pd.read_csv(path, dtype=dict.fromkeys(texts, str), keep_default_na=False, na_values=[""])
    for name in texts:
        frame[name] = frame[name].fillna("").str.replace(r"^'(?=[-=+@\t\r])", "", regex=True)
    return frame
