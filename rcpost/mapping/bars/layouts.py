"""Sections with their arrangements of bars, as arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, cast, get_args

import numpy as np
from numpy.typing import NDArray

from rcpost.codes.base import Code
from rcpost.mapping.ageing import with_creep
from rcpost.mapping.bars.placing.flanges import Flanges
from rcpost.mapping.bars.placing.frames import place_in_frames
from rcpost.mapping.bars.placing.misfits import Misfits
from rcpost.mapping.bars.placing.polygons import given_bars
from rcpost.mapping.bars.placing.shells import place_in_shells
from rcpost.model.arrays import Bools, Columns, Floats, Ints, Texts, distinct_rows
from rcpost.model.bars import FRAME_SLOTS, Links, Reinforcement
from rcpost.model.errors import InputError
from rcpost.model.materials import Concrete, Steel
from rcpost.model.mesh import Kind
from rcpost.model.sections import FrameSections, Sections, ShellSections
from rcpost.project.keys.bars import FaceLayers, ShellBars, Zone
from rcpost.project.keys.sections import FrameKeys, Member, ShellKeys, Spec
from rcpost.project.keys.ultimate import ShearLinks

MEMBERS: tuple[Member, ...] = get_args(Member)


class Section(NamedTuple):
    """One of the project's sections, with its materials under a code."""

    spec: Any
    concrete: Concrete
    steel: Steel

    @classmethod
    def of(cls, spec: Spec, code: Code[Any], place: str) -> "Section":
        try:
            if isinstance(spec, FrameKeys):
                spec.concrete_outline()
                if spec.bars_at:
                    given_bars(spec)
            concrete = code.concrete(spec.concrete.name, spec.concrete.given)
            return cls(with_creep(spec, concrete.fck, code), concrete, code.steel(spec.steel.name, spec.steel.given))
        except ValueError as error:
            raise InputError(f'{place}, section "{spec.name}"', str(error)) from None

    @classmethod
    def without_materials(cls, spec: Spec) -> "Section":
        """Enough to place its bars."""
        return cls(spec, Concrete("", np.nan, np.nan, np.nan), Steel("", np.nan))


@dataclass(frozen=True, eq=False)
class Traits(Columns):
    """What tells layouts apart besides their bars.

    Attributes:
        section: Index into the project's sections.
        member: Index into `MEMBERS`; -1 if neither the section nor a mesh tells it.
        thickness, fan: Of a shell; see `place_in_shells`.
        additions: Index into the texts that name the zones and schedules which changed it.
        flange: The slab that makes a beam a rib; none by default.
    """

    section: Ints
    member: Ints
    thickness: Floats
    fan: Floats
    additions: Ints
    flange: Flanges = field(default_factory=lambda: Flanges.none(0))

    def __post_init__(self) -> None:
        if self.flange.height.shape != self.section.shape:
            object.__setattr__(self, "flange", Flanges.none(len(self)))

    def alike(self) -> tuple[Ints, Ints]:
        """The first of each kind that differs in more than its additions, and the kind of each."""
        columns = (self.thickness, self.fan, *self.flange.table.T)
        varying = [np.unique(each, return_inverse=True)[1] for each in columns if np.ptp(each) > 0]
        return distinct_rows([self.section, self.member + 1, *varying])


@dataclass(frozen=True, eq=False)
class Layouts:
    """Each arrangement of bars that the shells, or the frames, have. Zones and schedules give a section several.

    Arrays have an entry per layout. Python runs over the project's sections alone, through `stated`.
    """

    project_sections: Sequence[Section]
    traits: Traits
    bars: Reinforcement
    sections: Sections
    addition_texts: Texts

    @classmethod
    def placed(
        cls, project_sections: Sequence[Section], traits: Traits, bars: Reinforcement, addition_texts: Texts
    ) -> tuple["Layouts", Misfits]:
        """Those that the misfits mark are not to be used."""
        used, spec_of = np.unique(traits.section, return_inverse=True)
        specs, misfits = [project_sections[number].spec for number in used.tolist()], Misfits(len(traits))
        sections: Sections
        if isinstance(specs[0], ShellKeys):
            sections = place_in_shells(specs, spec_of, bars, traits.thickness, traits.fan, misfits)
        else:
            sections = place_in_frames(specs, spec_of, bars, traits.flange, misfits)
        return cls(project_sections, traits, bars, sections, addition_texts), misfits

    @classmethod
    def as_stated(cls, sections: Sequence[Section]) -> tuple["Layouts", Misfits]:
        """One for each of some sections of one kind, whose thickness is a number."""
        specs, count = [section.spec for section in sections], len(sections)
        members = np.array([MEMBERS.index(spec.member) if spec.member else -1 for spec in specs])
        thickness = np.array([getattr(spec, "thickness", 0) for spec in specs], float)
        traits = Traits(np.arange(count), members, thickness, np.ones(count), np.zeros(count, int))
        return cls.placed(sections, traits, stated_bars(specs), np.array([""]))

    @classmethod
    def of(cls, sections: Sequence[Section], place: str) -> "Layouts":
        """As stated. Bars that do not fit are an error."""
        layouts, misfits = cls.as_stated(sections)
        layouts.refuse(misfits, place)
        return layouts

    def refuse(self, misfits: Misfits, place: str, element: Callable[[int], str] = lambda _: "") -> None:
        if misfits.found.any():
            first = int(misfits.found.argmax())
            added = self.addition_texts[self.traits.additions[first]]
            where = f'{place}, section "{self.names[first]}"' + f" with {added}" * bool(added) + element(first)
            raise InputError(where, misfits.cause(first))

    def __len__(self) -> int:
        return len(self.traits)

    def only(self, chosen: Ints) -> "Layouts":
        return replace(self, traits=self.traits[chosen], bars=self.bars[chosen], sections=self.sections[chosen])

    def __getitem__(self, index: int) -> "Layout":
        """One of them, to show it."""
        section, bars = self.project_sections[self.traits.section[index]], self.bars[index]
        keys = _shell_keys(bars, self.height[index]) if self.kind == Kind.SHELL else _frame_keys(bars)
        changed = {key: value for key, value in keys.items() if value != getattr(section.spec, key)}
        return Layout(
            section.spec.model_copy(update=changed), self.only(np.array([index])), section.concrete, section.steel,
            MEMBERS[self.member[index]], str(self.addition_texts[self.traits.additions[index]]),
        )  # fmt: skip

    @cached_property
    def _used(self) -> tuple[list[Section], Ints]:
        used, index = np.unique(self.traits.section, return_inverse=True)
        return [self.project_sections[number] for number in used.tolist()], index

    @property
    def used_sections(self) -> list[Section]:
        return self._used[0]

    @property
    def specs(self) -> list[Any]:
        """The keys of the sections in use."""
        return [section.spec for section in self.used_sections]

    @property
    def spec_of(self) -> Ints:
        """Index into `specs`."""
        return self._used[1]

    def per_section(self, value: Callable[[Section], Any], dtype: Any = float) -> NDArray[Any]:
        """(layout, ...) a value that zones and schedules do not change."""
        return np.array([value(section) for section in self.used_sections], dtype)[self.spec_of]

    def stated(self, value: Callable[[Any], Any], dtype: Any = float) -> NDArray[Any]:
        """Likewise, from the section's keys."""
        return self.per_section(lambda section: value(section.spec), dtype)

    def per_face(self, value: Callable[[Any, int], Any], dtype: Any = float) -> NDArray[Any]:
        """(layout, slot, ...) likewise, from the keys and the index in `FACES` of the slot's face."""
        faces = (0, 0, 1, 1) if self.kind == Kind.SHELL else range(4)
        return self.stated(lambda spec: [value(spec, face) for face in faces], dtype)

    def names_where(self, where: Bools) -> list[str]:
        """The names of the sections that have such a layout."""
        return list(dict.fromkeys(self.used_sections[i].spec.name for i in np.unique(self.spec_of[where]).tolist()))

    @property
    def names(self) -> Texts:
        return self.stated(lambda spec: spec.name, str)

    @property
    def kind(self) -> Kind:
        return Kind.SHELL if isinstance(self.sections, ShellSections) else Kind.FRAME

    @property
    def shells(self) -> ShellSections:
        """The sections, where they are known to be shells."""
        return cast(ShellSections, self.sections)

    @property
    def frames(self) -> FrameSections:
        return cast(FrameSections, self.sections)

    @property
    def height(self) -> Floats:
        """A shell's thickness or a frame's height, mm."""
        return self.sections.height

    @cached_property
    def round(self) -> Bools:
        return self.frames.outlines.round if self.kind == Kind.FRAME else np.zeros(len(self), bool)

    @cached_property
    def member(self) -> Ints:
        """Index into `MEMBERS`. Where nothing tells it: a slab, a beam, and a column for a circle."""
        usual = MEMBERS.index("slab") if self.kind == Kind.SHELL else MEMBERS.index("beam") + self.round
        return np.where(self.traits.member < 0, usual, self.traits.member)

    @cached_property
    def upright(self) -> Bools:
        """(layout, slot) in a wall the y bars stand upright, unless `bar_angle` turns them nearer to the level."""
        angles = np.radians(self.stated(lambda spec: (spec.bar_angle, spec.bar_angle + spec.angle_between)))
        y_is_steeper = np.abs(np.sin(angles[:, 1])) >= np.abs(np.sin(angles[:, 0])) - 1e-9
        return (np.arange(4) % 2 == 1) == y_is_steeper[:, None]

    def are(self, *members: Member) -> Bools:
        return np.isin(self.member, [MEMBERS.index(member) for member in members])

    @cached_property
    def concrete(self) -> "Concretes":
        return Concretes(*self.per_section(lambda s: (s.concrete.fck, s.concrete.fctm, s.concrete.Ecm)).T.copy())

    @cached_property
    def steel(self) -> "Steels":
        fyk, es, ribbed, ductility = self.per_section(
            lambda s: (s.steel.fyk, s.steel.Es, s.steel.ribbed, "ABC".index(s.steel.ductility))
        ).T.copy()
        return Steels(fyk, es, ribbed > 0, ductility.astype(int))


class Concretes(NamedTuple):
    """The fields of `Concrete`, per layout."""

    fck: Floats
    fctm: Floats
    Ecm: Floats


class Steels(NamedTuple):
    """The fields of `Steel`, per layout. The ductility classes A to C are 0 to 2."""

    fyk: Floats
    Es: Floats
    ribbed: Bools
    ductility: Ints


@dataclass(frozen=True, eq=False)
class Layout:
    """One layout, for a sheet or a study.

    Attributes:
        spec: Its section's keys, with the bars as they are after zones and schedules.
        alone: The arrays of this layout only.
    """

    spec: Any
    alone: Layouts
    concrete: Concrete
    steel: Steel
    member: Member
    additions: str

    @property
    def name(self) -> str:
        return str(self.spec.name)

    @property
    def height(self) -> float:
        return float(self.alone.height[0])


def kind_of(keys: Spec | Zone) -> Kind:
    return Kind.SHELL if isinstance(keys, ShellBars) else Kind.FRAME


def stated_bars(keys: Sequence[Spec | Zone]) -> Reinforcement:
    return Reinforcement.of([each.slots for each in keys], [each.link_values for each in keys])


def _shell_keys(bars: Reinforcement, thickness: float) -> dict[str, Any]:
    bottom, top = (FaceLayers(x=bars.rows(slot), y=bars.rows(slot + 1)) for slot in (0, 2))
    diameter, *spacings = bars.links.tolist()
    links = ShearLinks(diameter=diameter, spacing=tuple(dict.fromkeys(spacings))) if diameter else None
    return {"bottom": bottom, "top": top, "shear_links": links, "thickness": float(thickness)}


def _frame_keys(bars: Reinforcement) -> dict[str, Any]:
    diameter, spacing, legs = bars.links.tolist()
    links = Links(diameter, spacing, int(legs)) if diameter else None
    return {name: bars.rows(slot) for slot, name in enumerate(FRAME_SLOTS)} | {"links": links}
