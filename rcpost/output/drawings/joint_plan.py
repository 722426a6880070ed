"""A plan of the slab round a joint, for a calculation sheet."""

from collections.abc import Iterator

import numpy as np
import shapely

from rcpost.checks.eurocode.ultimate.punching.sites import Sites, punching_sites
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats
from rcpost.output.drawings.drawing import Drawing, stacked
from rcpost.output.drawings.ground import draw_supports, round_scale
from rcpost.output.drawings.labels import Labeller
from rcpost.output.drawings.tables import paragraph
from rcpost.output.maps.framing import Framing, Stroke, perimeter_pieces
from rcpost.output.maps.shapes import merged, united
from rcpost.structure.joints.listing import slab_supports
from rcpost.structure.plan import plan_turn
from rcpost.structure.slabs import heading

# The side of the picture in mm; and the most joints that one element shows.
_SIDE, _MOST = 80.0, 4


def joint_plans(job: Job, element: int) -> Iterator[Drawing]:
    """Of each joint whose utilisation a shell shows, and whose place is known."""
    sites = punching_sites(job)
    joints = sites.carriers.joint[sites.carriers.element == element]
    for joint in joints[sites.checked[joints] & ~np.isnan(sites.joints.centres[joints, 0])][:_MOST].tolist():
        yield _plan(job, sites, joint, element)


def _plan(job: Job, sites: Sites, joint: int, element: int) -> Drawing:
    held = slab_supports(job)
    assert held is not None
    slabs, centre, cell = held[0].slabs, sites.joints.centres[joint], sites.joints.slab[joint]
    controls = sites.served[1][sites.served[0] == joint]
    perimeters = perimeter_pieces(sites, np.arange(len(controls)), controls)
    angle = np.radians(job.elements.kept("plan turn", lambda: plan_turn(job.elements)))
    axes = heading(np.array([angle, angle + np.pi / 2]))
    scale = round_scale(2.3 * np.abs((perimeters.ends - centre)[..., :2] @ axes.T).max() / _SIDE)

    def on_paper(places: Floats) -> Floats:
        return np.asarray((places - centre)[..., :2] @ axes.T / scale + _SIDE / 2)

    patch = slabs.patches(centre[None], np.array([cell]), np.array([0.75 * _SIDE * scale]), held[0].sheet_of)
    cells, window = on_paper(slabs.corners(patch.cell)), shapely.box(0, 0, _SIDE, _SIDE)
    framing = Framing.of(job, None)
    framing = framing[np.isin(framing.cell, patch.cell)]
    ends = on_paper(framing.ends @ slabs.basis.T * slabs.scale)
    drawing = Drawing(_SIDE, _SIDE)
    drawing.shape("ELEMENTS", united(cells) & window, "#f2f5f9")
    drawing.shape("ELEMENTS", shapely.multilinestrings(cells[:, [0, 1, 2, 3, 0]]) & window)
    drawing.shape("ZONES", united(on_paper(slabs.corners(np.array([element])))) & window, "#b6d3ec")
    drawing.shape("OUTLINE", merged(ends[framing.stroke == Stroke.EDGE]) & window)
    draw_supports(drawing, framing, ends, slabs.scale / scale, window=window)
    lines = on_paper(perimeters.ends)
    for layer, stroke in (("CONTROL", Stroke.PERIMETER), ("LOST", Stroke.LOST)):
        drawing.shape(layer, merged(lines[perimeters.stroke == stroke]))
    labeller = Labeller(drawing, (0, 0, _SIDE, _SIDE))
    for number, multiple in enumerate(sites.controls.multiple[controls]):
        own = lines[(perimeters.joint == number) & (perimeters.stroke == Stroke.PERIMETER), 0]
        if len(own):
            labeller.put("", f"{multiple:g} d", own[len(own) * (2 * number + 3) // 16 % len(own)])
    return stacked([paragraph(f"{sites.joints.names[joint]} · 1:{scale:g}", _SIDE, bold=True), drawing], 1)
