"""The sample models that ship with rcpost."""

from pathlib import Path

from rcpost.api.paths import PathArgument
from rcpost.model.errors import InputError, nearest
from rcpost.output.files.publishing import publishing

_PACKAGE = Path(__file__).parents[1]
# Inside the package once installed; beside it in a checkout.
_SAMPLES = _PACKAGE / "sample_models" if (_PACKAGE / "sample_models").is_dir() else _PACKAGE.parent / "sample_models"


def example_names() -> list[str]:
    return sorted(entry.name for entry in _SAMPLES.iterdir() if entry.is_dir() and not entry.name.startswith("_"))


def example(name: str, into: PathArgument = ".") -> Path:
    """Copy a sample to the new folder `into/name`, and return that."""
    if name.lower() not in example_names():
        raise InputError("example", f'there is no sample "{name}"', nearest(name, example_names()))
    target = Path(into) / name.lower()
    if target.exists():
        raise InputError(target, "this exists already, and is left as it is", "Move it, or work in another folder.")
    sample = _SAMPLES / name.lower()
    with publishing(target.parent, []) as staging:
        # File by file, so that the copies of a read-only installation can be edited.
        for file in (entry for entry in sample.rglob("*") if entry.is_file() and "__pycache__" not in entry.parts):
            copy = staging / file.relative_to(_SAMPLES)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(file.read_bytes())
    return target
