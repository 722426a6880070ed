"""What checks work on: a context for the whole run, and blocks of points in all their combinations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from rcpost.checks.trace import Trace
from rcpost.codes.base import Code
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.loads.combinations import Combination
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.project.keys.actions import CombinationKind
from rcpost.project.keys.top_level import Options

Shared = TypeVar("Shared")
SERVICE_KINDS: tuple[CombinationKind, ...] = ("quasi-permanent", "frequent", "characteristic")


class _Sharing:
    _shared: dict[Callable[..., Any], Any]

    def shared(self, build: Callable[[Any], Shared]) -> Shared:
        """`build(self)`, worked out once however many checks ask. `build` is a module's function or class."""
        if build not in self._shared:
            self._shared[build] = build(self)
        result: Shared = self._shared[build]
        return result


class Context(_Sharing):
    """The code, the combinations and the layouts of one kind of element.

    Attributes:
        service, ultimate: Indices of those combinations, in the order of the columns of a block's forces.
    """

    def __init__(
        self, code: Code[Any], options: Options, combinations: Sequence[Combination], kind: Kind,
        layouts: Layouts,
    ) -> None:  # fmt: skip
        self.code, self.options, self.combinations, self.kind, self.layouts = code, options, combinations, kind, layouts
        self._kinds = np.array([combination.kind for combination in combinations])
        self.service = np.flatnonzero(self._kinds != "ultimate")
        self.ultimate = np.flatnonzero(self._kinds == "ultimate")
        self._shared = {}

    def service_columns(self, *kinds: CombinationKind) -> Ints:
        """The columns of a block's service forces that are of these kinds."""
        return np.flatnonzero(np.isin(self._kinds[self.service], kinds))


@dataclass
class Block(_Sharing):
    """Some points with all their combinations, so that a check can look across those.

    Attributes:
        elements, layout_of: (point,) index among the job's elements, and among the context's layouts.
        service, ultimate: (point, combination, component) finite forces in N and mm, in the section's axes.
        has_shear: (point,) False where the program's transverse shear cannot be used.
        points: (point,) index in the force table; None for forces that are not from one.
        largest_only: Only each point's largest utilisation is wanted. So a state that provably has less may be given
            any value below that.
    """

    context: Context
    elements: Ints
    layout_of: Ints
    service: Floats
    ultimate: Floats
    trace: Trace = field(default_factory=Trace)
    has_shear: Bools | bool = True
    points: Ints | None = None
    largest_only: bool = False
    _shared: dict[Callable[..., Any], Any] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.layout_of)
