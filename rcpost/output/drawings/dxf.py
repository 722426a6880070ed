"""A drawing as a DXF file, at full size in mm."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.filemanagement import new

from rcpost.output.drawings.drawing import PENS, Drawing

# These layers take the name of the face and direction in front, so that drawings can be laid over one another.
_OWN_LAYERS = ("ZONES", "BARS", "MESH", "LEADERS", "MARKS", "TABLES", "NOTES")
_STYLES = {False: ("TEXT", "arial.ttf"), True: ("TEXT-BOLD", "arialbd.ttf")}


def write_dxf(path: Path, drawing: Drawing, scale: float, origin: tuple[float, float], prefix: str) -> None:
    """`origin` is where the model's origin lies on the drawing, which is to the scale 1 : `scale`."""
    document = new("R2010", units=4)
    document.header["$LTSCALE"], document.header["$LWDISPLAY"] = scale, 1
    space, lines, names = document.modelspace(), drawing.lines_by_layer(), {}
    for name, font in _STYLES.values():
        document.styles.add(name, font=font)
    for layer in dict.fromkeys([*lines, *(each.layer for each in drawing.texts)]):
        pen, names[layer] = PENS[layer], f"{prefix}-{layer}".upper() if layer in _OWN_LAYERS else layer
        if pen.dashes:
            document.linetypes.add(layer, [sum(pen.dashes), *(dash * (-1) ** k for k, dash in enumerate(pen.dashes))])
        linetype = layer if pen.dashes else "Continuous"
        document.layers.add(names[layer], color=pen.number, linetype=linetype, lineweight=round(100 * pen.weight))

    def placed(points: Any) -> Any:
        return np.round((points - origin) * scale, 1).tolist()

    # Areas are left unfilled, since they would hide what a detailer draws.
    for layer, points in drawing.lines:
        closed = len(points) > 3 and np.allclose(points[0], points[-1])
        corners = placed(points[:-1] if closed else points)
        space.add_lwpolyline(corners, "xy", close=closed, dxfattribs={"layer": names[layer]})
    for text in drawing.texts:
        place = placed(np.array([text.x, text.y]))
        keys = {"layer": names[text.layer], "style": _STYLES[text.bold][0], "insert": place}
        space.add_text(_literal(text.text), height=text.size * scale, rotation=90 * text.upright, dxfattribs=keys)
    low, high = placed(np.array([(0, 0), (drawing.width, drawing.height)]))
    space.reset_extents((*low, 0), (*high, 0))
    document.set_modelspace_vport(1.1 * scale * max(drawing.height, drawing.width / 1.6), np.mean([low, high], axis=0))
    document.saveas(path)


def _literal(text: str) -> str:
    """CAD programs read %%, ^, \\U+ and \\M+ as codes, and %< as the start of a field."""
    text = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text, flags=re.IGNORECASE).replace("^", "^ ")
    return re.sub(r"%{2,}|%(?=<)", lambda run: "%%%" * len(run[0]), text)
