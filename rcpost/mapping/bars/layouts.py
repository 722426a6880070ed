"""Giving every element its section, bars and materials."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np

from rcpost.codes.base import Code
from rcpost.mapping.bars.placing import place_bars
from rcpost.mapping.elements import Elements
from rcpost.mapping.selection import SQUARE, select
from rcpost.model.arrays import Ints
from rcpost.model.errors import InputError, nearest
from rcpost.model.materials import Concrete, Steel
from rcpost.model.mesh import Kind
from rcpost.model.sections import Bars, FrameSection, ShellSection
from rcpost.project.keys.sections import FrameZone, Member, ShellKeys, ShellZone, Spec

UNASSIGNED = -1


@dataclass(frozen=True, eq=False)
class Layout:
    """A section with one arrangement of bars. Zones and schedules give a section several.

    Attributes:
        spec: All its keys, with the bars as they are after zones and schedules, and `member` set.
        additions: The zones and schedules that changed it.
    """

    spec: Spec
    section: ShellSection | FrameSection
    concrete: Concrete
    steel: Steel
    additions: tuple[str, ...] = ()

    @classmethod
    def of(cls, spec: Spec, code: Code[Any], place: str, additions: tuple[str, ...] = ()) -> "Layout":
        place = f'{place}, section "{spec.name}"' + (f" with {', '.join(additions)}" if additions else "")
        try:
            concrete = code.concrete(spec.concrete.name, spec.concrete.given)
            return cls(spec, place_bars(spec), concrete, code.steel(spec.steel.name, spec.steel.given), additions)
        except ValueError as error:
            raise InputError(place, str(error)) from None

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def member(self) -> Member:
        return self.spec.member or usual_member(self.spec)

    @property
    def shell(self) -> ShellSection:
        """The section, where it is known to be a shell's."""
        return cast(ShellSection, self.section)

    @property
    def frame(self) -> FrameSection:
        return cast(FrameSection, self.section)

    @property
    def height(self) -> float:
        """A shell's thickness or a frame's height, mm."""
        return self.section.thickness if isinstance(self.section, ShellSection) else self.section.height


def kind_of(keys: Spec | ShellZone | FrameZone) -> Kind:
    return Kind.SHELL if isinstance(keys, ShellKeys | ShellZone) else Kind.FRAME


def usual_member(spec: Spec) -> Member:
    """What a section is taken for where no mesh shows how it stands."""
    return "slab" if spec.shape == "shell" else "column" if spec.shape == "circle" else "beam"


@dataclass
class Assignment:
    """The section keys of every element, while zones and schedules refine them.

    Attributes:
        spec_of: (element,) index into `specs` and `additions`, or `UNASSIGNED`.
    """

    elements: Elements
    place: str
    spec_of: Ints
    specs: list[Spec] = field(default_factory=list)
    additions: list[tuple[str, ...]] = field(default_factory=list)

    def assign(self, spec: Spec) -> None:
        chosen = select(spec.elements, self.elements, kind_of(spec), f'{self.place}, section "{spec.name}"')
        self.spec_of[chosen] = len(self.specs)
        self.specs.append(spec)
        self.additions.append(())

    def refine(self, chosen: Ints, variants: Ints, change: Callable[[Any, int], Spec], cause: str = "") -> None:
        """Give the `chosen` elements `change(spec, variant)`. It is called once per distinct pair."""
        keep = self.spec_of[chosen] != UNASSIGNED
        chosen, variants, width = chosen[keep], variants[keep], int(variants.max(initial=0)) + 1
        pairs, pair_of = np.unique(self.spec_of[chosen] * width + variants, return_inverse=True)
        self.spec_of[chosen] = len(self.specs) + pair_of
        for old, variant in zip(*np.divmod(pairs, width), strict=True):
            self.specs.append(change(self.specs[old], int(variant)))
            self.additions.append(self.additions[old] + ((cause,) if cause else ()))

    def add_zone(self, zone: ShellZone | FrameZone) -> None:
        place = f'{self.place}, zone "{zone.name}"'
        chosen = select(zone.elements, self.elements, kind_of(zone), place)
        if zone.section is not None:
            names = [spec.name for spec in self.specs]
            chosen = chosen[np.isin([*names, ""], zone.section)[self.spec_of[chosen]]]
            if unknown := [name for name in zone.section if name not in names]:
                raise InputError(place, f'there is no section "{unknown[0]}"', nearest(unknown[0], names))
            if not len(chosen):
                raise InputError(place, "none of its elements has that section", "Check the selector.")
        self.refine(chosen, 0 * chosen, lambda spec, _: _with_zone(spec, zone, place), f'zone "{zone.name}"')

    def name_members(self) -> None:
        """Tell walls from slabs and columns from beams by their slope, where the section does not say."""
        if self.elements.mesh is None:
            return

        def named(spec: Spec, upright: int) -> Spec:
            members = ("slab", "wall") if spec.shape == "shell" else ("beam", "column")
            return spec.model_copy(update={"member": spec.member or members[upright]})

        upright = self.elements.slopes(self.place) > 90 - SQUARE
        self.refine(np.arange(len(upright)), upright.astype(int), named)

    def layouts(self, chosen: Ints, code: Code[Any]) -> tuple[list[Layout], Ints]:
        """The distinct layouts of some assigned elements, and each element's index among them."""
        used, layout_of = np.unique(self.spec_of[chosen], return_inverse=True)
        return [Layout.of(self.specs[i], code, self.place, self.additions[i]) for i in used], layout_of


def _sum(own: Bars | None, extra: Bars | None) -> Bars | None:
    return own + extra if own and extra else own or extra


def _with_zone(spec: Any, zone: ShellZone | FrameZone, place: str) -> Spec:
    changes: dict[str, Any] = {}
    for face in ("bottom", "top"):
        own, extra = getattr(spec, face), getattr(zone, face)
        if isinstance(zone, ShellZone):
            changes[face] = own.model_copy(update={"x": _sum(own.x, extra.x), "y": _sum(own.y, extra.y)})
        else:
            changes[face] = (*(a + b for a, b in zip(own, extra, strict=False)), *own[len(extra) :], *extra[len(own) :])
    if isinstance(zone, FrameZone):
        if bool(zone.bottom or zone.top or zone.sides) if spec.shape == "circle" else zone.bars:
            cause = f'its bars do not suit the {spec.shape} "{spec.name}"'
            raise InputError(place, cause, "A circle takes bars; the other shapes take bottom, top and sides.")
        changes |= {"sides": _sum(spec.sides, zone.sides), "bars": _sum(spec.bars, zone.bars)}
        changes["links"] = zone.links or spec.links
    else:
        changes["shear_links"] = zone.shear_links or spec.shear_links
    result: Spec = spec.model_copy(update=changes)
    return result
