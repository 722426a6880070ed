"""The top level of the project file."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, model_validator

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Positive, Settings
from rcpost.project.keys.actions import ActionKeys, En1990Keys, KindName
from rcpost.project.keys.actions import CombinationKind as CombinationKind
from rcpost.project.keys.design import DesignKeys
from rcpost.project.keys.long_term import DeflectionKeys
from rcpost.project.keys.selectors import Name, Names, Point, Selection
from rcpost.project.keys.sp import EquivalentTables
from rcpost.project.keys.title_block import TitleBlock
from rcpost.project.keys.ultimate import UltimateTables

FORMAT = 1

ElementKind = Annotated[Literal["shell", "frame", "other"], ANY_CASE]


class AxesKeys(Settings):
    """The element axes of the forces: a named rule, a direction to project, or a cell field of directions."""

    rule: Annotated[str, ANY_CASE] = "reference"
    vector: Point | None = None
    field: str | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"rule" if isinstance(value, str) else "vector": value}


class ReadingKeys(Settings):
    """How to read result files. Further keys go to the adapters, which name them."""

    model_config = ConfigDict(extra="allow")

    files: Names = ()
    force_unit: str | None = None
    length_unit: str | None = None
    program: Annotated[str, ANY_CASE] | None = None
    zero: Names = ()
    envelopes: bool = False
    up: Annotated[Literal["x", "y", "z", "-x", "-y", "-z"], ANY_CASE] | None = None
    shell_axes: AxesKeys | None = None
    frame_axes: AxesKeys | None = None
    statics: bool = True
    correct: dict[str, str] = Field(default_factory=dict)


class CombinationKeys(Settings):
    kind: KindName
    factors: Annotated[dict[str, Number], Field(min_length=1)] | None = None
    match: Names | None = None
    long_term: Name | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"kind": value}

    @model_validator(mode="after")
    def _one_way(self) -> "CombinationKeys":
        if self.factors and self.match:
            raise ValueError("give either factors or match")
        return self


class TableKeys(Settings):
    file: str
    sheet: str | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"file": value}


class FieldBars(Settings):
    """Bars from cell fields. Each key is a number or the name of a field."""

    diameter: Number | str
    spacing: Number | str | None = None
    count: Number | str | None = None
    area: Number | str | None = None
    area_unit: Annotated[Literal["mm2", "cm2", "m2", "mm2/m", "cm2/m", "m2/m"], ANY_CASE] | None = None

    @model_validator(mode="after")
    def _one_amount(self) -> "FieldBars":
        if [self.spacing, self.count, self.area].count(None) != 2 or (self.area is None) != (self.area_unit is None):
            raise ValueError("give one of spacing, count, and area with its area_unit")
        return self


class ScheduleKeys(Settings):
    file: str | None = None
    sheet: str | None = None
    fields: dict[str, FieldBars] | None = None

    @model_validator(mode="after")
    def _one_origin(self) -> "ScheduleKeys":
        if (self.file is None) == (self.fields is None):
            raise ValueError("give either file or fields")
        return self


class SmoothingKeys(Settings):
    """Squares of side `size`, in the mesh's unit, round the nodes where `columns` meet slabs, or round `points`."""

    name: Name = "smoothing"
    size: Positive
    columns: Selection | None = None
    points: tuple[Point, ...] = ()
    elements: Selection | None = None


class ExclusionKeys(Settings):
    name: Name
    elements: Selection
    kind: ElementKind | None = None


class Options(Settings):
    cracking: Annotated[Literal["auto", "always"], ANY_CASE] = "auto"
    crack_control: Annotated[Literal["direct", "indirect", "both"], ANY_CASE] = "direct"


class ProjectKeys(UltimateTables, EquivalentTables):
    """Sections, zones and parameters are validated once their shape and the code are known."""

    format: Literal[1]
    title: str = ""
    title_block: TitleBlock = Field(default_factory=TitleBlock)
    code: str
    annex: Name | None = None
    results: ReadingKeys = Field(default_factory=ReadingKeys)
    combinations: dict[str, CombinationKeys] = Field(default_factory=dict)
    combination_tables: Annotated[tuple[TableKeys, ...], ONE_OR_MORE] = ()
    actions: dict[str, ActionKeys] = Field(default_factory=dict)
    en1990: En1990Keys = Field(default_factory=En1990Keys)
    options: Options = Field(default_factory=Options)
    parameters: dict[str, Any] = Field(default_factory=dict)
    defaults: dict[str, Any] = Field(default_factory=dict)
    sections: Annotated[tuple[dict[str, Any], ...], Field(min_length=1)]
    schedules: tuple[ScheduleKeys, ...] = ()
    zones: tuple[dict[str, Any], ...] = ()
    smoothing: tuple[SmoothingKeys, ...] = ()
    deflection: DeflectionKeys | None = None
    design: DesignKeys = Field(default_factory=DesignKeys)
    exclude: tuple[ExclusionKeys, ...] = ()
