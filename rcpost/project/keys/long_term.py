"""The keys of ageing, restraint and `[deflection]`. Sizes are in mm, and ages in days."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Settings, within
from rcpost.project.keys.selectors import Point

Age = Annotated[Number, within(0.5, 1e7, "days")]
Degree = Annotated[Number, within(0, 1, "parts of 1")]
Fall = Annotated[Number, within(0, 100, "K")]
Shrinkage = Annotated[Number, within(0, 0.003, "parts of 1, such as 0.0004")]
WallSize = Annotated[Number, within(100, 2_000_000, "mm")]


def _cement(name: Any) -> Any:
    """The classes CS, CN and CR of 2023 are S, N and R."""
    return name.strip().upper().removeprefix("C") if isinstance(name, str) else name


class AgeingKeys(Settings):
    """What creep, shrinkage and the growth of strength are worked out from."""

    #: The relative humidity of the air.
    humidity: Annotated[Number, within(20, 100, "per cent")]
    #: The class of the cement. It may be written CS, CN or CR.
    cement: Annotated[Literal["S", "N", "R"], BeforeValidator(_cement)] = "N"
    #: The age at first loading.
    loaded_at: Age = 28
    #: The age at the end of curing.
    drying_from: Annotated[Number, within(0, 1e4, "days")] = 7
    #: The age at which creep and shrinkage are wanted.
    life: Age = 18_250
    #: How many faces of a shell dry out; 2 by default. A frame dries all round.
    drying_faces: Literal[1, 2] | None = None
    #: In place of 2 A_c/u. Creep needs it where the thickness comes from the model.
    notional_size: Annotated[Number, within(20, 20_000, "mm")] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> "AgeingKeys":
        if self.life <= max(self.loaded_at, self.drying_from, 365):
            raise ValueError("life is in days, and must exceed a year, loaded_at and drying_from")
        if self.drying_faces and self.notional_size:
            raise ValueError("give either drying_faces or notional_size")
        return self


class WallRestraint(Settings):
    """R that varies over a wall. Sizes that are not given are measured on the mesh."""

    #: The wall's length between joints. By default it is measured on the mesh.
    length: WallSize | None = None
    #: The height of a pour. By default it is measured on the mesh.
    height: WallSize | None = None
    #: [width, depth] of the base.
    base: tuple[WallSize, WallSize] | None = None
    #: Or R at the joint with the base.
    at_joint: Degree | None = None

    @property
    def is_elastic(self) -> bool:
        """It starts from the stiffness of the base, and so holds no allowance for creep."""
        return self.base is not None or self.at_joint is not None

    @model_validator(mode="after")
    def _one_way(self) -> "WallRestraint":
        if self.base is not None and self.at_joint is not None:
            raise ValueError("give either base or at_joint")
        return self


class RestraintKeys(Settings):
    #: Held along one edge, as a wall on its base; or at both ends, as a slab between cores.
    kind: Annotated[Literal["edge", "end"], ANY_CASE]
    #: The bars that cross the cracks, or a list of both. In a wall the x bars are level.
    along: Annotated[tuple[Annotated[Literal["x", "y"], ANY_CASE], ...], ONE_OR_MORE, Field(min_length=1)]
    #: The [method](restraint.md#methods), with its own rules of ageing and crack spacing.
    method: Annotated[Literal["en1992-3", "ciria-c766", "en1992-2023"], ANY_CASE]
    #: The degree of restraint: [early, long-term], or one figure for both. End restraint without it is taken as
    #: cracked.
    R: Annotated[tuple[Degree, ...], ONE_OR_MORE, Field(min_length=1, max_length=2)] | None = None
    #: In place of `R`: [R from the wall's size](restraint.md#r-over-a-wall). It may be `{}`.
    wall: WallRestraint | None = None
    #: Under C766: `R` allows for creep already, as the 0.5 of EN 1992-3 does.
    includes_creep: bool = False
    #: The fall from the peak of hydration to the air's temperature.
    T1: Fall | None = None
    #: The seasonal fall: about 20 after casting in summer, and 10 in winter.
    T2: Fall = 20
    #: Thermal expansion: about 14 for quartzite, 12 for flint, 10.5 for granite and 9.5 for limestone.
    alpha: Annotated[Number, within(4, 20, "millionths per K")] = 12
    #: By default from the section's `ageing`.
    drying_shrinkage: Shrinkage | None = None
    #: The age at which the early cracks are checked.
    cracks_at: Annotated[Number, within(1, 28, "days")] = 3
    #: For edge restraint: adds the widest crack from load across the same bars. No code asks for this sum.
    with_load: bool = False

    @property
    def has_strain(self) -> bool:
        return self.R is not None or self.wall is not None

    @model_validator(mode="after")
    def _complete(self) -> "RestraintKeys":
        if self.R is not None and self.wall is not None:
            raise ValueError("give either R or wall")
        if self.kind == "edge" and not self.has_strain:
            raise ValueError("edge restraint needs R, or wall = {} to take R from the wall's length and height")
        if self.kind == "end" and (self.wall is not None or self.with_load):
            raise ValueError("wall and with_load are for edge restraint")
        if self.has_strain and self.T1 is None:
            raise ValueError("T1 is missing: the fall in K from the peak of hydration to the air's temperature")
        if not self.has_strain and (idle := {"T1", "T2", "alpha", "drying_shrinkage"} & self.model_fields_set):
            raise ValueError(f"{min(idle)} has no effect without R. Add R, or remove it to take the section as cracked")
        if self.includes_creep and (self.method != "ciria-c766" or self.R is None):
            raise ValueError("includes_creep is for a stated R under ciria-c766. The other methods take R as it is")
        if self.method == "en1992-2023" and self.wall is not None and not self.wall.is_elastic:
            raise ValueError("under en1992-2023 the wall needs its base = [width, depth], or R at_joint")
        return self


class LongTermKeys(Settings):
    """Part of every section."""

    #: What creep and shrinkage are worked out from.
    ageing: AgeingKeys | None = None
    #: The camber that is built in. It is deducted from the sag, up to span/250.
    precamber: Annotated[Number, within(0, 500, "mm")] = 0


class RestrainedKeys(LongTermKeys):
    """Part of a shell section."""

    #: Switches on the check of cracks from cooling and shrinkage: one table, or a list of them.
    restraint: Annotated[tuple[RestraintKeys, ...], ONE_OR_MORE] = ()

    @model_validator(mode="after")
    def _drying_is_known(self) -> "RestrainedKeys":
        if self.ageing is None and any(each.has_strain and each.drying_shrinkage is None for each in self.restraint):
            raise ValueError("restraint needs drying_shrinkage, which may be 0, or the section needs ageing")
        return self


class DeflectionKeys(Settings):
    #: The final shrinkage strain. By default from each section's `ageing`.
    shrinkage: Shrinkage | None = None
    #: Further points that do not sink, each [x, y, z] in the mesh's unit.
    supports: tuple[Point, ...] = ()
    #: Lines that do not sink, each a list of points. They replace the lines that are found from the forces.
    support_lines: tuple[Annotated[tuple[Point, ...], Field(min_length=2)], ...] = ()
    #: The stress at which the concrete cracks.
    tension_factor: Annotated[Number, within(0, 100, "multiples of the mean tensile strength")] = 1
    #: Lets the characteristic load decide what is cracked under the 2004 edition, as it does in the later ones.
    cracked_by: Annotated[Literal["characteristic"], ANY_CASE] | None = None
    #: For what follows the partitions, in sections that have `partitions = true`.
    partition_limit: Annotated[Number, within(100, 5000, "spans per deflection, such as 500")] = 500
    #: The age at which the partitions are built.
    partitions_at: Age = 60
    #: The share of the quasi-permanent load that acts by then.
    load_at_partitions: Degree = 0.6
