"""The top level of the project file."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, model_validator

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Positive, Settings
from rcpost.project.keys.actions import ActionKeys, En1990Keys, KindName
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

    #: A [named rule](axes-and-signs.md#element-axes). It may stand alone, without the table.
    rule: Annotated[str, ANY_CASE] = "reference"
    #: A direction, which is projected. It may stand alone.
    vector: Point | None = None
    #: A cell field of directions, which are projected.
    field: str | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"rule" if isinstance(value, str) else "vector": value}


class ReadingKeys(Settings):
    """How to read result files. Further keys go to the adapters, which name them."""

    model_config = ConfigDict(extra="allow")

    #: Any mix of tables, meshes, solver files and forces files, relative to the project. Windows paths may be pasted as
    #: they are. Without a mesh there are no maps.
    files: Names = ()
    #: N, daN, kN, MN, kgf, tonf, lbf or kip, for files that state none. It is never guessed.
    force_unit: str | None = None
    #: mm, cm, m, in or ft, for files that state none.
    length_unit: str | None = None
    #: Try only this program's layouts, such as "etabs", "saf", "midas", "robot", "staad", "fem-design", "rfem", "lira",
    #: "scad", "sofistik" or "scia".
    program: Annotated[str, ANY_CASE] | None = None
    #: Forces that a file lacks or leaves blank, and that are truly zero: `["vx", "vy"]`.
    zero: Names = ()
    #: Lets Max and Min rows in. They are not states of stress, so their combinations are labelled.
    envelopes: bool = False
    #: The global axis that points up. By default that of the source, or else z.
    up: Annotated[Literal["x", "y", "z", "-x", "-y", "-z"], ANY_CASE] | None = None
    #: The local x of the shells' forces, in place of the program's own rule.
    shell_axes: AxesKeys | None = None
    #: The local z of the frames' forces, as a direction or a field like `shell_axes`.
    frame_axes: AxesKeys | None = None
    #: `false` turns the test by [statics](statics.md) off. Unconfirmed signs must then be stated.
    statics: bool = True
    #: Negates or swaps forces after they are read: `{ mxy = "-mxy", mxx = "myy", myy = "mxx" }`. Each key takes the
    #: force that its value names.
    correct: dict[str, str] = Field(default_factory=dict)


class CombinationKeys(Settings):
    #: Which checks use it.
    kind: KindName
    #: By load case: `{ G = 1.35, Q = 1.5 }`. Without it, the stored cases whose names fit are taken.
    factors: Annotated[dict[str, Number], Field(min_length=1)] | None = None
    #: Names of stored cases, with `*` and `?`. By default the combination's own name.
    match: Names | None = None
    #: SP and SNiP: the quasi-permanent combination that is the lasting part of this one.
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
    #: A CSV file or a workbook. The name may stand alone, without the table.
    file: str
    #: The sheet of a workbook.
    sheet: str | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"file": value}


class FieldBars(Settings):
    """Bars from cell fields. Each key is a number or the name of a field."""

    #: In mm. Like the next three, it is a number or the name of a cell field.
    diameter: Number | str
    #: The spacing of the bars in a shell, in mm.
    spacing: Number | str | None = None
    #: The number of bars in a frame.
    count: Number | str | None = None
    #: In place of those two. It is rounded down to a spacing in whole mm, or to whole bars.
    area: Number | str | None = None
    #: The unit of `area`.
    area_unit: Annotated[Literal["mm2", "cm2", "m2", "mm2/m", "cm2/m", "m2/m"], ANY_CASE] | None = None

    @model_validator(mode="after")
    def _one_amount(self) -> "FieldBars":
        if [self.spacing, self.count, self.area].count(None) != 2 or (self.area is None) != (self.area_unit is None):
            raise ValueError("give one of spacing, count, and area with its area_unit")
        return self


class ScheduleKeys(Settings):
    #: A CSV file or a workbook, with a row for each element or group.
    file: str | None = None
    #: The sheet of a workbook.
    sheet: str | None = None
    #: In place of a file: bars from cell fields of the mesh, by place, as in `fields.top_x = { ... }`.
    fields: dict[str, FieldBars] | None = None

    @model_validator(mode="after")
    def _one_origin(self) -> "ScheduleKeys":
        if (self.file is None) == (self.fields is None):
            raise ValueError("give either file or fields")
        if self.sheet is not None and self.file is None:
            raise ValueError("sheet names a sheet of the file, and fields have none. Remove it")
        return self


class SmoothingKeys(Settings):
    """Squares of side `size`, in the mesh's unit, round the nodes where `columns` meet slabs, or round `points`."""

    #: The name in messages.
    name: Name = "smoothing"
    #: The side of the square, in the mesh's unit.
    size: Positive
    #: A square lies where each of these meets a slab. By default all columns.
    columns: Selection | None = None
    #: Or the squares' centres, each [x, y, z].
    points: tuple[Point, ...] = ()
    #: The slab elements that may be smoothed. By default all.
    elements: Selection | None = None


class ExclusionKeys(Settings):
    #: The name that the results show in place of a section.
    name: Name
    #: The elements to leave out.
    elements: Selection
    #: Needed where a shell and a frame have the same id.
    kind: ElementKind | None = None


class Options(Settings):
    #: With "auto" a face is cracked if some service combination cracks it. "always" takes every face as cracked.
    cracking: Annotated[Literal["auto", "always"], ANY_CASE] = "auto"
    #: What decides: the crack width, the limits on bar spacing and diameter, or both.
    crack_control: Annotated[Literal["direct", "indirect", "both"], ANY_CASE] = "direct"


class ProjectKeys(UltimateTables, EquivalentTables):
    """Sections, zones and parameters are validated once their shape and the code are known."""

    #: The version of the file's format.
    format: Literal[1]
    #: The title of the summary and the report.
    title: str = ""
    #: Who answers for the report and the drawings.
    title_block: TitleBlock = Field(default_factory=TitleBlock)
    #: "en1992-2023", "pren1992-2021", "en1992-2004", "sp63" (also "sp52-101") or "snip-2.03.01-84".
    code: str
    #: A national annex to EN 1992-1-1:2004, such as "UK", or a file of your own.
    annex: Name | None = None
    #: The result files, and how to read them.
    results: ReadingKeys = Field(default_factory=ReadingKeys)
    #: Combinations by name: written out, or stored in the results.
    combinations: dict[str, CombinationKeys] = Field(default_factory=dict)
    #: CSV files or workbooks that list combinations.
    combination_tables: Annotated[tuple[TableKeys, ...], ONE_OR_MORE] = ()
    #: The type of each load case, from which combinations are generated.
    actions: dict[str, ActionKeys] = Field(default_factory=dict)
    #: The factors of the generated combinations.
    en1990: En1990Keys = Field(default_factory=En1990Keys)
    #: What counts as cracked, and how cracks are judged.
    options: Options = Field(default_factory=Options)
    #: Nationally determined parameters and the options of a code: see [Parameters](parameters.md).
    parameters: dict[str, Any] = Field(default_factory=dict)
    #: Keys of a section that hold wherever a section does not state its own.
    defaults: dict[str, Any] = Field(default_factory=dict)
    #: Sizes, materials and bars: see [Sections](#sections).
    sections: Annotated[tuple[dict[str, Any], ...], Field(min_length=1)]
    #: Bars element by element, in place of the sections' own.
    schedules: tuple[ScheduleKeys, ...] = ()
    #: Bars that are added to the sections' own: see [Zones](#zones).
    zones: tuple[dict[str, Any], ...] = ()
    #: Squares over which the peaks of slab forces are averaged.
    smoothing: tuple[SmoothingKeys, ...] = ()
    #: Switches the calculation of deflection on.
    deflection: DeflectionKeys | None = None
    #: The bars that `rcpost design` may choose from.
    design: DesignKeys = Field(default_factory=DesignKeys)
    #: Elements that take no part in the verdict.
    exclude: tuple[ExclusionKeys, ...] = ()
