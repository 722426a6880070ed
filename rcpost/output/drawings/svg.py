"""A drawing as SVG, for the report and the calculation sheet."""

from markupsafe import Markup, escape

from rcpost.model.arrays import Floats
from rcpost.output.drawings.drawing import PENS, Drawing
from rcpost.output.drawings.lettering import CAPITALS


def svg(drawing: Drawing, label: str) -> Markup:
    """It prints at its true size."""
    top, parts = drawing.height, []

    def path(own: list[Floats]) -> str:
        return "".join("M" + " ".join(f"{x:.2f},{top - y:.2f}" for x, y in points.tolist()) for points in own)

    for areas, layers in drawing.coats():
        for area in areas:
            parts.append(f'<path fill="{area.colour}" fill-opacity="{area.opacity:g}" d="{path(area.rings)}"/>')
        for layer, own in layers.items():
            pen = PENS[layer]
            dashes = " ".join(map(str, pen.dashes)) or "none"
            style = f'fill="none" stroke="{pen.colour}" stroke-width="{pen.weight}" stroke-dasharray="{dashes}"'
            parts.append(f'<path {style} d="{path(own)}"/>')
    for text in drawing.texts:
        place = f'transform="translate({text.x:.2f} {top - text.y:.2f}){" rotate(-90)" * text.upright}"'
        style = f'font-size="{text.size / CAPITALS:.2f}" fill="{PENS[text.layer].colour}"'
        style += ' font-weight="bold"' * text.bold
        parts.append(f"<text {place} {style}>{escape(text.text)}</text>")
    width = drawing.width + 1
    size = f'viewBox="-0.5 -0.5 {width:.1f} {top + 1:.1f}" style="--width: {width:.1f}mm"'
    return Markup(f'<svg class="drawing" role="img" aria-label="{escape(label)}" {size}>{"".join(parts)}</svg>')
