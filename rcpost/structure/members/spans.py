"""The stretches of runs between what holds them."""

from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Columns, Floats, Ints, ranges
from rcpost.structure.members.contacts import FREE, Contacts

# Runs are laid end to end this far apart, in mm, so that one sorted array serves them all.
PITCH = 1e7


@dataclass(frozen=True, eq=False)
class Spans(Columns):
    """Attributes:
    ends, faces: (span, 2) along the run, mm: the centres of what holds it, and their faces.
    holders: (span, 2) index into `HOLDERS`.
    """

    run: Ints
    ends: Floats
    faces: Floats
    holders: Ints

    @classmethod
    def none(cls, *shape: int) -> "Spans":
        ends, faces = np.full((2, *shape, 2), np.nan)
        return cls(np.full(shape, -1), ends, faces, np.zeros((*shape, 2), np.int8))

    @property
    def length(self) -> Floats:
        return self.ends[..., 1] - self.ends[..., 0]

    @property
    def clear(self) -> Floats:
        return self.faces[..., 1] - self.faces[..., 0]


def spans_between(holds: Contacts, run_of: Ints, extents: Floats) -> tuple[Spans, Ints]:
    """The spans, and that of each stick. Holds whose concrete overlaps count as one, and each end of a run has one.

    `extents` is (stick, 2) along the run. A stick that passes through a support takes its longest span.
    """
    run = run_of[holds.stick]
    order = np.argsort(run * PITCH + holds.faces[:, 0], kind="stable")
    holds, run = holds[order], run[order]
    reached = np.maximum.accumulate(run * PITCH + holds.faces[:, 1])
    firsts = np.flatnonzero(run * PITCH + holds.faces[:, 0] > np.append(-np.inf, reached[:-1]) + 1)
    holder, run = np.maximum.reduceat(holds.holder, firsts), run[firsts]
    # A run's bare end, within what holds it, is not the centre of that support.
    group = np.repeat(np.arange(len(firsts)), np.diff(firsts, append=len(holds)))
    counts = (holds.holder == holder[group])[:, None]
    low = np.minimum.reduceat(np.column_stack([np.where(counts, holds.middles, np.inf), holds.faces]), firsts)
    high = np.maximum.reduceat(np.column_stack([np.where(counts, holds.middles, -np.inf), holds.faces]), firsts)
    before = np.flatnonzero(run[1:] == run[:-1])
    ends, faces = (np.column_stack([high[before, at + 1], low[before + 1, at]]) for at in (0, 2))
    # A run that lies wholly within its supports has a span of no clear length.
    buried = np.flatnonzero(np.bincount(run)[run] == 1)
    whole = np.column_stack([np.full(len(extents), np.inf), np.zeros(len(extents))])
    np.minimum.at(whole[:, 0], run_of, extents[:, 0])
    np.maximum.at(whole[:, 1], run_of, extents[:, 1])
    spans = Spans(
        np.append(run[before], run[buried]),
        np.vstack([ends, whole[run[buried]]]),
        np.vstack([faces, np.zeros((len(buried), 2))]),
        np.vstack([np.column_stack([holder[before], holder[before + 1]]), holder[buried, None] + np.full(2, FREE)]),
    )
    spans = spans[np.argsort(spans.run, kind="stable")]
    return spans, span_of_each(spans, run_of, extents)


def span_of_each(spans: Spans, run_of: Ints, extents: Floats) -> Ints:
    """The longest span of which each (stretch, 2) of a run covers much, or else the nearest."""
    starts, places = spans.run * PITCH + spans.ends[:, 0], run_of[:, None] * PITCH + extents
    own = np.searchsorted(spans.run, run_of), np.searchsorted(spans.run, run_of, "right") - 1
    first, last = (np.clip(np.searchsorted(starts, places[:, end], "right") - 1, *own) for end in (0, 1))
    stick, span = np.repeat(np.arange(len(run_of)), last - first + 1), ranges(first, last - first + 1)
    shared = np.minimum(extents[stick, 1], spans.ends[span, 1]) - np.maximum(extents[stick, 0], spans.ends[span, 0])
    most = shared > 0.45 * np.minimum(spans.length[span], np.diff(extents)[stick, 0])
    order = np.lexsort((np.where(most, PITCH + spans.clear[span], shared), stick))
    span_of = np.zeros(len(run_of), int)
    span_of[stick[order]] = span[order]
    return span_of
