"""What an adapter is asked, and what it returns."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Literal

from rcpost.model.arrays import Floats, Ints, Texts
from rcpost.model.axes import Vector
from rcpost.model.errors import InputError, NeedsSetting
from rcpost.model.forces import ForceTable, unit_factors
from rcpost.model.mesh import Kind, Mesh
from rcpost.model.units import millimetres, newtons

CaseKind = Literal["case", "combination", "envelope", "nonlinear"]


@dataclass(frozen=True, eq=False)
class Group:
    """Elements of one kind that the source names together: a group, a storey or a section property.

    Attributes:
        is_property: It is a section of the analysis model, so `init` starts a section from it.
        dimensions: What the model says of that section, as project keys in mm: `thickness`, or `shape` with `width`
            and `height` or `diameter`; also `concrete`.
    """

    name: str
    kind: Kind
    ids: Texts
    is_property: bool = False
    dimensions: Mapping[str, float | str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Doubt:
    """What a reader had to guess. Statics settles it where there is a mesh.

    Attributes:
        signs: By component, the value of the key `signs` that it was read with. The reader must take the other too.
        question: Raised if statics cannot tell one of these signs. Without one, the guess then stands.
        shell_axes: Rules besides its table's that the shell forces could follow.
    """

    signs: Mapping[str, int] = field(default_factory=dict)
    question: NeedsSetting | None = None
    shell_axes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Source:
    """The content of one or more result files, or of a live model. Any part may be missing.

    Attributes:
        forces: Several tables of one kind are joined; they may differ in elements or in cases.
        case_kinds: What the source says that each case is. "envelope" marks Max/Min rows that the user let in,
            and "nonlinear" results that may be neither scaled nor added.
        groups: Named sets by element id, which need no mesh.
        up: The global direction that points up, if the source says.
        notices: What was left out or assumed, and why. They are shown to the user.
        files: Files read besides those named by the user, such as the data file of an XDMF.
        units: The units that the files state themselves, as they write them.
        doubts: Signs and axes that the reader guessed.
        corrections: The key `correct`, once it has been applied.
    """

    program: str
    mesh: Mesh | None = None
    forces: Sequence[ForceTable] = ()
    case_kinds: Mapping[str, CaseKind] = field(default_factory=dict)
    groups: Sequence[Group] = ()
    up: Vector | None = None
    notices: Sequence[str] = ()
    files: Sequence[Path] = ()
    units: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()
    corrections: Mapping[str, str] = field(default_factory=dict)

    def table(self, kind: Kind) -> ForceTable | None:
        """The first force table of that kind. A source that the core has read has one at most."""
        return next((table for table in self.forces if table.kind == kind), None)


@dataclass(frozen=True)
class ReadOptions:
    """The `[results]` table of the project, less its file list.

    Attributes:
        force_unit, length_unit: For files that do not state their own.
        program: The program or profile that the user names, in lower case; otherwise it is detected.
        zero: Components, by rcpost's names, that the user declares zero where a file lacks them.
        envelopes: Whether Max/Min rows may be read, as cases of kind "envelope".
        settings: All other keys. Each belongs to the adapters that list it in `Adapter.settings`.
    """

    force_unit: str | None = None
    length_unit: str | None = None
    program: str | None = None
    zero: tuple[str, ...] = ()
    envelopes: bool = False
    settings: Mapping[str, Any] = field(default_factory=dict)

    def newtons(self, place: object) -> float:
        """N in the stated force unit. Units are never guessed."""
        if self.force_unit is None:
            raise _no_unit(place, "force", "kN")
        return newtons(self.force_unit)

    def millimetres(self, place: object) -> float:
        """mm in the stated length unit."""
        if self.length_unit is None:
            raise _no_unit(place, "length", "m")
        return millimetres(self.length_unit)

    def factors(self, kind: Kind, place: object) -> Floats:
        """(component,) factors from the stated units to N and mm."""
        return unit_factors(kind, self.newtons(place), self.millimetres(place))


def _no_unit(place: object, quantity: str, example: str) -> NeedsSetting:
    key = f"{quantity}_unit"
    remedy = f'State it: {key} = "{example}" under [results], or --{quantity}-unit {example}.'
    return NeedsSetting(place, f"the file does not give its {quantity} unit", remedy, key, example)


@dataclass(frozen=True)
class Records:
    """A table that holds no forces, such as a bar schedule, with every cell as trimmed text.

    Attributes:
        place: The file and sheet, for messages.
        columns: (row,) cells by header. Numbers have a decimal point; an empty cell is "".
        lines: (row,) each row's number in the file, from 1.
    """

    place: str
    columns: Mapping[str, Texts]
    lines: Ints


class Adapter(ABC):
    """A reader of one family of files, registered in the entry-point group `rcpost.adapters`.

    Every adapter is imported at each start, so import heavy packages inside its methods.
    """

    #: Keys of `[results]` that this adapter reads from `ReadOptions.settings`.
    settings: ClassVar[frozenset[str]] = frozenset()

    @abstractmethod
    def claims(self, path: Path, options: ReadOptions) -> int:
        """How sure it is that the file is its own: 0 not, 1 as a general reader, 2 by the file's content."""

    @abstractmethod
    def read(self, paths: Sequence[Path], options: ReadOptions) -> Source:
        """Read all the files that it won, together. Bad input raises `InputError`."""

    def read_records(self, path: Path, headers: Sequence[str], options: ReadOptions, sheet: str | None) -> Records:
        """Read the table whose header row holds one of `headers`, in any letter case. Table readers offer this."""
        raise InputError(path, "this is not a table", "Give a CSV or XLSX file.")

    def write(self, source: Source, path: Path) -> None:
        """Store `source` so that `read` returns it. rcpost's own HDF5 adapter offers this."""
        raise InputError(path, "this format cannot be written", "Write .h5 or .csv.")
