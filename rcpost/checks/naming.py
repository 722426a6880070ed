"""Warnings that name sections or elements. Shells and frames are checked apart, but share one such warning."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from rcpost.model.arrays import Floats, Texts
from rcpost.model.errors import listing
from rcpost.model.mesh import Kind


class _Naming(str):
    """`wording`, with the sections or the elements in place of its {}."""

    __slots__ = ("elements", "sections", "wording")
    wording: str
    sections: Sequence[str]
    elements: Sequence[str] | Texts


def _naming(wording: str, sections: Sequence[str] = (), elements: Sequence[str] | Texts = ()) -> Iterator[str]:
    if sections or len(elements):
        warning = _Naming(wording.replace("{}", _quoted(sections) or _counted(elements, "element")))
        warning.wording, warning.sections, warning.elements = wording, sections, elements
        yield warning


def _quoted(sections: Iterable[str]) -> str:
    return listing([f'"{name}"' for name in dict.fromkeys(sections)])


def _counted(ids: Sequence[str] | Texts, noun: str) -> str:
    return f"{len(ids):,} {noun}{'s' * (len(ids) > 1)} ({listing(ids, 3)})"


def about_sections(wording: str, names: Sequence[str]) -> Iterator[str]:
    """The warning with their names in place of its {}; or none without any."""
    return _naming(wording, sections=names)


def about_elements(wording: str, values: Floats | None, limit: float, ids: Texts) -> Iterator[str]:
    """Likewise with "3 elements (7, 9, 4)": those whose values are above the limit, the highest first."""
    if values is not None:
        above = np.flatnonzero(values > limit)
        yield from _naming(wording, elements=ids[above[np.argsort(-values[above], kind="stable")]])


def joined(warnings: Iterable[tuple[Kind, str]]) -> Iterator[str]:
    """Each warning once, in the order in which they first come."""
    found: dict[str, dict[Kind, _Naming]] = {}
    for kind, warning in warnings:
        if isinstance(warning, _Naming):
            found.setdefault(warning.wording, {}).setdefault(kind, warning)
        else:
            found.setdefault(warning, {})
    for wording, by_kind in found.items():
        sections = _quoted(name for each in by_kind.values() for name in each.sections)
        counts = (
            _counted(each.elements, kind.label if len(by_kind) > 1 else "element") for kind, each in by_kind.items()
        )
        yield wording.replace("{}", sections or " and ".join(counts)) if by_kind else wording
