"""`results.h5`: the element columns and the summary, for programs. The layout is in docs/output.md."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from rcpost.model.errors import InputError
from rcpost.model.forces import Coded
from rcpost.output.files.text_bytes import utf8
from rcpost.output.summaries.columns import Column, Columns
from rcpost.output.summaries.summary import RESULTS_FORMAT


def write_results(path: Path, columns: Columns, summary: Mapping[str, Any], framing: Mapping[str, Any]) -> None:
    # Through a Python file, so that a full disk is an ordinary OSError.
    with path.open("w+b") as raw, h5py.File(raw, "w") as file:
        file.attrs.update(content="results", format=RESULTS_FORMAT, rcpost=summary["rcpost"], code=summary["code"])
        file["summary"] = json.dumps(summary)
        for name, values in framing.items():
            file[f"framing/{name}"] = values
        elements = file.create_group("elements", track_order=True)
        for name, column in columns.items():
            if isinstance(column, Coded):
                elements[name] = column.codes.astype(np.int32)
                file[f"labels/{name}"] = _text(column.labels)
            else:
                elements[name] = _text(column) if column.dtype.kind == "U" else column


def read_results(path: Path) -> tuple[dict[str, Column], dict[str, Any]]:
    """The columns and the summary."""
    try:
        with h5py.File(path, "r") as file:
            if file.attrs.get("content") != "results":
                raise InputError(
                    path, "this is not a results file of rcpost", 'Give the results.h5 that "check" wrote.'
                )
            if (version := int(file.attrs["format"])) > RESULTS_FORMAT:
                cause = f"results format {version} is newer than format {RESULTS_FORMAT}, which this rcpost reads"
                raise InputError(path, cause, "Upgrade rcpost.")
            file.visititems_links(lambda name, link: _refuse_outside(path, file, name, link))
            columns: dict[str, Column] = {}
            for name, dataset in file["elements"].items():
                labels = file.get(f"labels/{name}")
                columns[name] = _values(dataset) if labels is None else Coded(dataset[()], _values(labels))
            _check_columns(list(columns.values()))
            return columns, json.loads(file["summary"][()])
    except (OSError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(path, f"cannot be read as results ({error})", 'Run "rcpost check" again.') from None


def _check_columns(columns: list[Column]) -> None:
    shapes = {(column.codes if isinstance(column, Coded) else column).shape for column in columns}
    if len(shapes) != 1 or len(shapes.pop()) != 1:
        raise ValueError("its columns differ in length")
    for codes, labels in (column for column in columns if isinstance(column, Coded)):
        if codes.dtype.kind not in "iu" or labels.ndim != 1 or not np.all((codes >= -1) & (codes < len(labels))):
            raise ValueError("a column refers to a label that is not there")


def read_framing(path: Path) -> dict[str, np.ndarray]:
    """Of a file that `read_results` has accepted."""
    with h5py.File(path, "r") as file:
        return {name: dataset[()] for name, dataset in file.get("framing", {}).items()}


def _refuse_outside(path: Path, file: h5py.File, name: str, link: object) -> None:
    item = file[name] if isinstance(link, h5py.HardLink) else None
    if item is None or (isinstance(item, h5py.Dataset) and (item.is_virtual or item.external)):
        raise InputError(path, f'"{name}" is a link to other data, which is not followed', 'Run "rcpost check" again.')


def _text(texts: np.ndarray) -> np.ndarray:
    encoded = utf8(texts)
    return encoded.view(h5py.string_dtype("utf-8", encoded.itemsize))


def _values(dataset: h5py.Dataset) -> np.ndarray:
    values = dataset[()]
    return np.strings.decode(values, "utf-8") if values.dtype.kind == "S" else values
