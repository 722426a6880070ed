"""The map in a form that meshio reads."""

from pathlib import Path

from rcpost.api.paths import PathArgument
from rcpost.api.result import load_results
from rcpost.output.files.publishing import publishing
from rcpost.output.maps.exported import format_of, key_file, write_exported


def export(results: PathArgument, out: PathArgument) -> list[Path]:
    """Write the map of an earlier run through meshio. Returns that file, and the key to the names in it.

    Args:
        results: The folder that `check` wrote.
        out: A file whose name ends in .vtu, .vtk or .xdmf.

    Raises:
        InputError: The folder holds no map, or the file cannot be written.
    """
    given, file = Path(results), Path(out)
    format_of(file)
    mesh, written = load_results(given).to_meshio(), [file, key_file(file)]
    inputs = [(given if given.is_dir() else given.parent) / name for name in ("utilisation.vtu", "results.h5")]
    with publishing(file.parent, [path.name for path in written], inputs) as staging:
        write_exported(staging / file.name, mesh)
    return written
