"""Negating and swapping force components after they are read, as the key `correct` asks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from rcpost.model.arrays import Floats
from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.forces import COMPONENTS, ForceTable, ForceValues
from rcpost.model.source import Source

_PLACE = "[results] correct"
_ALIKE = ({"nxx", "nyy", "nxy"}, {"mxx", "myy", "mxy"}, {"vx", "vy"}, {"N", "Vy", "Vz"}, {"T", "My", "Mz"})


@dataclass(frozen=True, eq=False)
class _Corrected:
    """Forces that stay in their file, and are corrected run by run."""

    values: ForceValues
    columns: list[int]
    signs: Floats

    @property
    def shape(self) -> tuple[int, ...]:
        return self.values.shape

    def __getitem__(self, points: slice, /) -> Floats:
        run = np.take(self.values[points], self.columns, axis=2)
        run *= self.signs
        run += 0.0  # a negated zero would print as -0
        return run


def corrected(source: Source, changes: Mapping[str, str]) -> Source:
    """`changes` gives, for a component, the one that holds it as read, after a "-" if that must be negated."""
    kinds = {name: table.kind for table in source.forces for name in COMPONENTS[table.kind]}
    origins = {name: text.removeprefix("-") for name, text in changes.items()}
    for name, origin in origins.items():
        for word in (word for word in (name, origin) if word not in kinds):
            raise InputError(_PLACE, f'the results have no force "{word}"', nearest(word, kinds))
        if not any({name, origin} <= alike for alike in _ALIKE):
            raise InputError(_PLACE, f"{origin} cannot stand for {name}, as it is another sort of force")
    if unmatched := origins.keys() ^ origins.values():
        remedy = 'A swap names both: mxx = "myy", myy = "mxx".'
        raise InputError(_PLACE, f"{listing(sorted(unmatched))} would be lost or used twice", remedy)
    return replace(source, forces=tuple(_table(table, changes) for table in source.forces)) if changes else source


def corrected_once(source: Source, changes: Mapping[str, str]) -> Source:
    """For the key `correct`, which may meet a source that was read with it."""
    if not changes or changes == source.corrections:
        return source
    if source.corrections:
        raise InputError(_PLACE, "the source was read with other corrections", "State them in one place.")
    return replace(corrected(source, changes), corrections=changes)


def composed(first: Mapping[str, str], then: Mapping[str, str]) -> dict[str, str]:
    """The one set of changes that does both."""
    both = dict(first)
    for name, text in then.items():
        origin = text.removeprefix("-")
        both[name] = ("-" * text.startswith("-") + first.get(origin, origin)).removeprefix("--")
    return {name: text for name, text in both.items() if text != name}


def _table(table: ForceTable, changes: Mapping[str, str]) -> ForceTable:
    names = COMPONENTS[table.kind]
    if not changes.keys() & set(names):
        return table
    texts = [changes.get(name, name) for name in names]
    signs = np.array([-1.0 if text.startswith("-") else 1.0 for text in texts])
    values = _Corrected(table.values, [names.index(text.removeprefix("-")) for text in texts], signs)
    return replace(table, values=values[:] if isinstance(table.values, np.ndarray) else values)
