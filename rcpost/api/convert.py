"""Writing any source as plain tables or as rcpost's HDF5 file."""

from pathlib import Path
from typing import Any

from rcpost.api.paths import Files, PathArgument
from rcpost.api.read import read
from rcpost.mapping.reading.adapters import adapters, read_options
from rcpost.mapping.reading.joining import join_sources
from rcpost.mapping.reading.stated import STATED_KEYS
from rcpost.model.errors import InputError
from rcpost.model.settings import validate
from rcpost.model.source import Source
from rcpost.output.files.plain_tables import write_plain_table
from rcpost.output.files.publishing import publishing
from rcpost.project.keys.top_level import ReadingKeys


def convert(files: Files | Source, out: PathArgument, **settings: Any) -> list[Path]:
    """Write the forces as `.h5`, with the mesh and axes, or as `.csv` in kN and m. Returns the files written.

    A source with shells and frames gives two tables, `NAME.shells.csv` and `NAME.frames.csv`.

    Args:
        settings: The keys of a project's `[results]`, such as `force_unit="kN"`.
    """
    target = Path(out)
    suffix = target.suffix.lower()
    if suffix not in (".csv", ".h5", ".hdf5"):
        raise InputError(target, "the name does not say what to write", "End it with .h5 or .csv.")
    given = {key.casefold(): value for key, value in settings.items() if value is not None}
    for key in given.keys() & STATED_KEYS if suffix == ".csv" else ():
        raise InputError(target, f"a table cannot hold {key}", f"Write a .h5 file, or state {key} in the project.")
    if isinstance(files, Source):
        for key in given.keys() - STATED_KEYS:
            raise InputError("settings", f"{key} has no effect on a source that is read already", "Give it to read().")
        source = join_sources([files], read_options(validate(ReadingKeys, given, "settings"), "settings"))
    else:
        source = read(files, **settings)
    if not source.forces:
        place = ", ".join(map(str, source.files))
        raise InputError(
            place, "there are no section forces to convert", "Add the file with the shell or frame forces."
        )
    names = [target.name]
    if suffix == ".csv" and len(source.forces) > 1:
        names = [f"{target.stem}.{table.kind.label}s{target.suffix}" for table in source.forces]
    with publishing(target.parent, names, source.files) as folder:
        if suffix == ".csv":
            for name, table in zip(names, source.forces, strict=True):
                write_plain_table(folder / name, table)
        else:
            adapters()["hdf5"].write(source, folder / target.name)
    return [target.with_name(name) for name in names]
