"""All the elements of a model: the mesh's cells in their order or, without a mesh, those that have forces."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from rcpost.mapping.indices import Index
from rcpost.model.arrays import Floats, Ints, Texts
from rcpost.model.axes import Z, unit
from rcpost.model.errors import InputError, listing
from rcpost.model.forces import ForceTable
from rcpost.model.mesh import Kind, Mesh
from rcpost.model.source import Source

Kept = TypeVar("Kept")
# A column that stops no further than this from a slab, in mm, is joined to it by a link or through a beam.
LONGEST_LINK = 750.0
_MOST_DIGITS = 18


@dataclass(frozen=True, eq=False)
class Elements:
    source: Source
    ids: Texts
    kinds: NDArray[np.uint8]

    @classmethod
    def of(cls, source: Source) -> "Elements":
        if source.mesh is not None:
            return cls(source, source.mesh.ids, source.mesh.kinds)
        ids = np.concatenate([np.zeros(0, str), *(table.elements for table in source.forces)])
        kinds = np.repeat([table.kind for table in source.forces], [len(table.elements) for table in source.forces])
        return cls(source, ids, kinds.astype(np.uint8))

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def mesh(self) -> Mesh | None:
        return self.source.mesh

    @cached_property
    def up(self) -> Floats:
        return Z if self.source.up is None else unit(np.array(self.source.up, float))

    def mesh_for(self, place: object) -> Mesh:
        """The mesh, for something at `place` that cannot do without."""
        if self.mesh is None:
            raise InputError(place, "this needs a mesh, and the results have none", "Add a mesh file to [results].")
        return self.mesh

    def kept(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        """`make()`, called once per key. For what follows from the elements alone; nobody may change it."""
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    @cached_property
    def _kept(self) -> dict[Hashable, Any]:
        return {}

    def of_kind(self, kind: Kind | None) -> Ints:
        """The elements of one kind, or all."""
        if kind is None:
            return self.kept(("kind", None), lambda: np.arange(len(self)))
        return self.kept(("kind", kind), lambda: np.flatnonzero(self.kinds == kind))

    def by_id(self, kind: Kind | None) -> Index:
        cells = self.of_kind(kind)
        return self.kept(("ids", kind), lambda: Index.of(self.ids[cells], cells))

    def by_number(self, kind: Kind | None) -> Index:
        cells = self.of_kind(kind)
        return self.kept(("numbers", kind), lambda: Index.of(self.numbers[cells], cells))

    def find(self, kind: Kind, ids: Texts) -> Ints:
        """The element of that kind with each id, or -1."""
        cells = self.of_kind(kind)
        if ids.shape == cells.shape and np.array_equal(ids, self.ids[cells]):
            return cells.copy()
        return self.by_id(kind).first_with(ids)

    def named(self, element: str | int, place: object, kind: str | None = None) -> list[int]:
        """The elements with an id that the user typed: one, or one of each kind. "frame:12" gives the kind too."""
        name = str(element).strip()
        prefix, _, rest = name.partition(":")
        if rest and prefix.lower() in ("shell", "frame") and name not in self.ids:
            kind, name = prefix, rest.strip()
        if kind is not None and kind.lower() not in ("shell", "frame"):
            raise InputError("kind", f'unknown kind "{kind}"', 'Give "shell" or "frame".')
        eligible = self.kinds == Kind[kind.upper()] if kind else np.ones(len(self), bool)
        found = eligible & (self.ids == name)
        if not found.any():
            found = eligible & (np.strings.lower(self.ids) == name.lower())
        if not found.any():
            remedy = f"The ids are {listing(self.ids[eligible])}." if eligible.any() else ""
            raise InputError(place, f'there is no {kind or "element"} "{name}"', remedy)
        checkable = found & (self.kinds != Kind.OTHER)
        return np.flatnonzero(checkable if checkable.any() else found).tolist()

    def one_named(self, element: str | int, place: object, kind: str | None = None) -> int:
        first, *others = self.named(element, place, kind)
        if others:
            remedy = f'Write "shell:{element}" or "frame:{element}".'
            raise InputError(place, f'a shell and a frame both have the id "{element}"', remedy)
        return first

    def of_table(self, table: ForceTable) -> Ints:
        """The element that each of a force table's elements is."""
        found = self.find(table.kind, table.elements)
        if (found < 0).any():
            raise InputError(
                table.origin,
                f"the mesh has no {table.kind.label} element {listing(table.elements[found < 0])}",
                'Check that mesh and forces come from one model, and that the mesh has its ids in a field "element".',
            )
        return found

    @cached_property
    def groups(self) -> dict[str, Ints]:
        """The members of every named group."""
        groups = dict(self.mesh.groups) if self.mesh is not None else {}
        for group in self.source.groups:
            found = self.find(group.kind, group.ids)
            known = groups.get(group.name)
            groups[group.name] = found[found >= 0] if known is None else np.union1d(known, found[found >= 0])
        return groups

    @cached_property
    def numbers(self) -> Ints:
        """Each id as a whole number, or -1."""
        lengths, numbers = np.strings.str_len(self.ids), np.zeros(len(self), np.int64)
        characters = np.ascontiguousarray(self.ids).view(np.int32).reshape(len(self), self.ids.itemsize // 4)
        whole = (lengths > 0) & (lengths <= _MOST_DIGITS)
        for place, column in enumerate(characters.T[:_MOST_DIGITS]):  # several times as fast as astype
            digit, within = column - ord("0"), place < lengths
            whole &= ~within | ((digit >= 0) & (digit <= 9))
            np.multiply(numbers, 10, out=numbers, where=within)
            np.add(numbers, digit, out=numbers, where=within)
        numbers[~whole] = -1
        return numbers

    def directions(self, place: object) -> Floats:
        """(element, 3) each shell's unit normal and each frame's unit axis; NaN for others."""
        self.mesh_for(place)
        return self._directions

    @cached_property
    def _directions(self) -> Floats:
        mesh, vectors = self.mesh_for("mesh"), np.zeros((len(self), 3))
        shells, frames = np.flatnonzero(self.kinds == Kind.SHELL), np.flatnonzero(self.kinds == Kind.FRAME)
        vectors[shells], vectors[frames] = mesh.area_vectors(shells), mesh.spans(frames)
        return unit(vectors)

    def slopes(self, place: object) -> Floats:
        """(element,) degrees from the horizontal; NaN for what is neither shell nor frame."""
        self.mesh_for(place)
        return self._slopes

    @cached_property
    def _slopes(self) -> Floats:
        angle = np.degrees(np.arccos(np.minimum(np.abs(self._directions @ self.up), 1.0)))
        return np.where(self.kinds == Kind.SHELL, angle, 90 - angle)
