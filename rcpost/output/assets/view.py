"""Shows the results of rcpost that lie beside this file. It runs in ParaView's own Python.

    paraview --state=view.py        (or File > Load State)
    pvbatch view.py picture.png [--field util_crack] [--combination NAME] [--deflected] [--below] [--size 1600 1000]

As a macro, it shows the results that are selected in the pipeline browser.
"""

from __future__ import annotations

import argparse
import math
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from paraview import servermanager, simple

COLOURS: dict[str, Any] = {}
BLACK, WHITE, OUTLINE = [0.0, 0.0, 0.0], [1.0, 1.0, 1.0], [0.25, 0.28, 0.32]
VTK_STRING = 13
# Ranges of the field status_code.
EXCLUDED, WITH_VERDICT, WITHOUT_VERDICT = (-1, -1), (0, 1), (2, 127)
PASS_LIMIT = 1 + 1e-9
# The view opens on the first of these that it finds. A step of a series has only the second.
OVERALL = ("utilisation_load", "utilisation")
# As parts of the model's diagonal.
TUBE_RADIUS, CRACK_LIFT, LARGEST_WARP = 0.004, 0.0006, 0.025


class ViewError(Exception):
    """Not SystemExit, which would close ParaView."""


def rgb(colour: str) -> list[float]:
    return [int(colour[start : start + 2], 16) / 255 for start in (1, 3, 5)]


def is_utilisation(field: str) -> bool:
    return field.startswith(("utilisation", "util_"))


def colour_scale(field: str) -> Any:
    """Ten bands. A utilisation's are fixed at 0 to 1, with another colour above."""
    scale, bands = simple.GetColorTransferFunction(field), COLOURS["bands"]
    scale.ColorSpace = "RGB"
    scale.RGBPoints = [x for i, band in enumerate(bands) for x in (PASS_LIMIT * i / (len(bands) - 1), *rgb(band))]
    scale.Discretize, scale.NumberOfTableValues = 1, len(bands)
    scale.NanColor = rgb(COLOURS["no value"])
    if is_utilisation(field):
        scale.AutomaticRescaleRangeMode = "Never"
        scale.UseAboveRangeColor, scale.AboveRangeColor = 1, rgb(COLOURS["above one"])
    return scale


def fix_scales(fields: list[str]) -> None:
    for field in filter(is_utilisation, fields):
        colour_scale(field)


def between(source: Any, field: str, limits: tuple[float, float], name: str) -> Any:
    chosen = simple.Threshold(registrationName=name, Input=source)
    chosen.Scalars = ["CELLS", field]
    chosen.LowerThreshold, chosen.UpperThreshold = limits
    return chosen


def show_plain(source: Any, view: Any, colour: list[float]) -> Any:
    display = simple.Show(source, view)
    display.ColorArrayName = ["CELLS", ""]
    display.AmbientColor = display.DiffuseColor = colour
    return display


def diagonal(source: Any) -> float:
    bounds = source.GetDataInformation().GetBounds()
    return math.dist(bounds[::2], bounds[1::2]) or 1.0


def surface_of(source: Any, name: str) -> Any:
    """ExtractSurface, and the display of a grid, lose text fields in ParaView 5.11. This filter keeps them."""
    return simple.ExtractRegionSurface(registrationName=name, Input=source)


def show_elements(source: Any, view: Any, field: str) -> None:
    surface = surface_of(source, "surface")
    show_plain(simple.FeatureEdges(registrationName="outlines", Input=surface, NonManifoldEdges=1), view, OUTLINE)
    tubes = simple.Tube(registrationName="frames as tubes", Input=surface)
    tubes.Radius, tubes.NumberofSides = TUBE_RADIUS * diagonal(source), 10
    model = simple.AppendGeometry(registrationName="model", Input=[surface, tubes])
    show_plain(between(model, "status_code", EXCLUDED, "excluded"), view, rgb(COLOURS["no value"])).Opacity = 0.35
    unchecked = between(model, "status_code", WITHOUT_VERDICT, "no verdict")
    checked = surface_of(between(model, "status_code", WITH_VERDICT, "with a verdict"), "checked")
    display = simple.Show(checked, view)
    for lit in (show_plain(unchecked, view, rgb(COLOURS["no verdict"])), display):
        lit.Ambient, lit.Diffuse = 0.68, 0.37  # little shading, so that a colour can be read off the scale
    display.ColorArrayName = ["CELLS", field]
    if source.CellData[field].GetDataType() == VTK_STRING:
        display.LookupTable = scale_of_names(checked, field)
    else:
        display.LookupTable = colour_scale(field)
        if not is_utilisation(field):
            display.RescaleTransferFunctionToDataRange(False, True)
    display.SetScalarBarVisibility(view, True)
    style_legend(display.LookupTable, view, field)
    simple.SetActiveSource(checked)


def scale_of_names(source: Any, field: str) -> Any:
    values = servermanager.Fetch(source).GetCellData().GetAbstractArray(field)
    names = sorted(set(map(values.GetValue, range(values.GetNumberOfValues()))) - {""}) if values else []
    scale = simple.GetColorTransferFunction(field)
    scale.InterpretValuesAsCategories, scale.NanColor = 1, rgb(COLOURS["no value"])
    scale.Annotations = [text for name in names for text in (name, name)]
    scale.IndexedColors = [part for colour in COLOURS["names"] for part in rgb(colour)]
    return scale


def style_legend(scale: Any, view: Any, field: str) -> None:
    bar = simple.GetScalarBar(scale, view)
    bar.Title, bar.ComponentTitle, bar.TitleColor, bar.LabelColor = field, "", BLACK, BLACK
    bar.WindowLocation, bar.Position, bar.ScalarBarLength = "Any Location", [0.9, 0.2], 0.6
    bar.AutomaticLabelFormat, bar.LabelFormat, bar.RangeLabelFormat = 0, "%.3g", "%.3g"
    bar.DrawNanAnnotation, bar.NanAnnotation = 1, "no value"
    if field in OVERALL:  # every checked element has one, which leaves this swatch free
        bar.NanAnnotation, scale.NanColor = "no verdict", rgb(COLOURS["no verdict"])
    if is_utilisation(field):
        bar.UseCustomLabels, bar.CustomLabels = 1, [0.2, 0.4, 0.6, 0.8]


def show_cracks(source: Any, view: Any, face: str) -> None:
    """A line along the widest crack of each shell, just off its face, so that each side shows its own."""
    if f"crack_direction_{face}" not in fields_of(source) or f"crack_width_{face}" not in fields_of(source):
        return
    cracked = between(source, f"crack_width_{face}", (1e-9, 1e30), f"cracked {face}")
    cracked.UpdatePipeline()
    if not cracked.GetDataInformation().GetNumberOfCells():
        return
    sizes = simple.CellSize(registrationName="sizes", Input=cracked)
    centres = simple.CellCenters(registrationName="centres", Input=sizes)
    lifted = simple.WarpByVector(registrationName="on the face", Input=centres, Vectors=["POINTS", "axis_z"])
    lifted.ScaleFactor = CRACK_LIFT * diagonal(source) * (1 if face == "top" else -1)
    lengths = simple.Calculator(registrationName="lengths", Input=lifted, ResultArrayName="crack")
    lengths.Function = f"crack_direction_{face}*sqrt(abs(Area))"
    lines = simple.Glyph(registrationName=f"{face} cracks", Input=lengths, GlyphType="Line", GlyphMode="All Points")
    lines.OrientationArray = lines.ScaleArray = ["POINTS", "crack"]
    lines.ScaleFactor, lines.GlyphType.Resolution = 0.8, 1
    show_plain(lines, view, BLACK).LineWidth = 2


def fields_of(source: Any) -> list[str]:
    return list(source.CellData.keys())


def look_at(source: Any, view: Any, below: bool) -> None:
    stated = source.FieldData.GetArray("up")
    up = [stated.GetRange(axis)[0] for axis in range(3)] if stated else [0.0, 0.0, 1.0]
    first, second = (axis for axis in range(3) if axis != max(range(3), key=lambda axis: abs(up[axis])))
    eye = [(-0.6 if below else 0.6) * part for part in up]
    eye[first], eye[second] = -0.55, -1.0
    view.CameraFocalPoint, view.CameraPosition, view.CameraViewUp = [0.0, 0.0, 0.0], eye, up
    view.ResetCamera()
    view.GetActiveCamera().Dolly(1.08)


def light(view: Any) -> None:
    view.UseColorPaletteForBackground, view.Background, view.OrientationAxesLabelColor = 0, WHITE, BLACK
    view.KeyLightWarmth = view.FillLightWarmth = 0.5  # white light keeps the colours true


def show_deflected(folder: Path, view: Any, below: bool = False) -> None:
    """The floors warped, their supports as red balls, and the outlines of the building as it is drawn."""
    floors, building = open_file(folder / "deflection.vtu"), open_file(folder / "utilisation.vtu")
    for source in (floors, building):
        source.UpdatePipeline()
    light(view)
    size, largest = diagonal(building), floors.PointData["displacement"].GetRange(-1)[1]
    warped = simple.WarpByVector(registrationName="warped", Input=floors, Vectors=["POINTS", "displacement"])
    warped.ScaleFactor = float(f"{LARGEST_WARP * size / largest:.1g}") if largest > 0 else 1.0
    surface = surface_of(between(warped, "support", (0, 0), "floors"), "their surface")
    tubes = simple.Tube(registrationName="beams as tubes", Input=surface, Radius=0.6 * TUBE_RADIUS * size)
    display = simple.Show(simple.AppendGeometry(registrationName="deflected", Input=[surface, tubes]), view)
    display.ColorArrayName, display.LookupTable = ["POINTS", "deflection"], colour_scale("deflection")
    display.Ambient, display.Diffuse = 0.45, 0.6
    display.RescaleTransferFunctionToDataRange(False, True)
    display.SetScalarBarVisibility(view, True)
    style_legend(display.LookupTable, view, "deflection, mm")
    simple.GetScalarBar(display.LookupTable, view).DrawNanAnnotation = 0
    balls = simple.Glyph(registrationName="supports", Input=between(floors, "support", (1, 1), "held"))
    balls.GlyphType, balls.GlyphMode, balls.ScaleArray = "Sphere", "All Points", ["POINTS", "No scale array"]
    balls.ScaleFactor = 2.5 * TUBE_RADIUS * size
    show_plain(balls, view, rgb(COLOURS["above one"]))
    drawn = simple.FeatureEdges(registrationName="as drawn", Input=surface_of(building, "building"), NonManifoldEdges=1)
    show_plain(drawn, view, OUTLINE)
    label = simple.Text(registrationName="scale", Text=f"Drawn {warped.ScaleFactor:g} times. Red balls are supports.")
    simple.Show(label, view).Color = BLACK
    simple.Render(view)
    look_at(building, view, below)


def show(source: Any, view: Any, field: str = "", below: bool = False) -> None:
    source.UpdatePipeline()
    field = field or next((name for name in OVERALL if name in fields_of(source)), OVERALL[-1])
    if field not in fields_of(source):
        raise ViewError(f'There is no field "{field}". Known: {", ".join(fields_of(source))}.')
    light(view)
    simple.Hide(source, view)
    fix_scales(fields_of(source))
    for face in ("bottom", "top"):
        show_cracks(source, view, face)
    if source.FieldData.GetArray("combination"):
        name = simple.AnnotateGlobalData(registrationName="combination", Input=source)
        name.SelectArrays, name.Prefix, name.Format = "combination", "Combination: ", "%s"
        simple.Show(name, view).Color = BLACK
    show_elements(source, view, field)
    simple.Render(view)
    look_at(source, view, below)


def open_file(path: Path) -> Any:
    if not path.is_file():
        remedy = {
            "combinations.pvd": 'Run "rcpost check" with --series.',
            "deflection.vtu": "Add [deflection] to the project.",
        }.get(path.name, "Open view.py with --state, or by File > Load State.")
        raise ViewError(f"{path} is not there. {remedy}")
    reader = simple.PVDReader if path.suffix == ".pvd" else simple.XMLUnstructuredGridReader
    return reader(registrationName=path.name, FileName=str(path))


def save_picture(folder: Path) -> None:
    parser = argparse.ArgumentParser(description="Save a picture of the results beside this script.")
    parser.add_argument("picture", help="the PNG file to write")
    parser.add_argument("--field", default="")
    parser.add_argument("--combination", help="one step of the series, in place of the envelope")
    parser.add_argument("--deflected", action="store_true", help="the deflected floors, in place of a field")
    parser.add_argument("--below", action="store_true", help="look up at the bottom faces")
    parser.add_argument("--size", type=int, nargs=2, default=[1600, 1000], metavar=("WIDTH", "HEIGHT"))
    options = parser.parse_args()
    if options.deflected and (options.field or options.combination):
        raise ViewError("--deflected goes with neither --field nor --combination.")
    path = folder / ("combinations.pvd" if options.combination else "utilisation.vtu")
    source, view = open_file(path), simple.GetActiveViewOrCreate("RenderView")
    view.ViewSize = options.size
    if options.combination:
        steps = {step.get("combination"): step.get("timestep", "") for step in ElementTree.parse(path).iter("DataSet")}
        if options.combination not in steps:
            raise ViewError(f'There is no combination "{options.combination}". Known: {", ".join(map(str, steps))}.')
        scene = simple.GetAnimationScene()
        scene.UpdateAnimationUsingDataTimeSteps()
        view.ViewTime = scene.AnimationTime = float(steps[options.combination])
    if options.deflected:
        show_deflected(folder, view, options.below)
    else:
        show(source, view, options.field, options.below)
    simple.SaveScreenshot(options.picture, view, ImageResolution=options.size)


def main() -> None:
    folder = Path(globals().get("__file__", "view.py")).absolute().parent
    if len(getattr(sys, "argv", [])) > 1 and sys.argv[0].endswith(".py"):
        try:
            save_picture(folder)
        except ViewError as error:
            sys.exit(str(error))
        return
    view, selected = simple.GetActiveViewOrCreate("RenderView"), simple.GetActiveSource()
    if not simple.GetLayout(view):  # loading a state leaves no tab
        simple.AssignViewToLayout(view, simple.CreateLayout("Envelope"))
    if not (folder / "utilisation.vtu").is_file() and selected is not None:
        show(selected, view)
        return
    if (folder / "combinations.pvd").is_file():
        steps = simple.CreateView("RenderView")
        simple.AssignViewToLayout(steps, simple.CreateLayout("Combinations"))
        show(open_file(folder / "combinations.pvd"), steps)
        simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    if (folder / "deflection.vtu").is_file():
        warped = simple.CreateView("RenderView")
        simple.AssignViewToLayout(warped, simple.CreateLayout("Deflection"))
        show_deflected(folder, warped)
    simple.SetActiveView(view)
    show(open_file(folder / "utilisation.vtu"), view)
    simple.Render(view)


if __name__ != "rcpost_view":  # ParaView runs scripts under several names; the plugin imports it under this one
    main()
