"""The small plan in a sheet's title block, which shows where its wall or ramp lies."""

from typing import Any

import numpy as np
import shapely

from rcpost.model.arrays import Floats, Ints
from rcpost.output.drawings.drawing import PENS, Drawing
from rcpost.output.drawings.ground import Site
from rcpost.output.maps.shapes import united
from rcpost.output.maps.views import View, in_plane


def key_plan(site: Site, view: View, size: tuple[float, float]) -> Drawing:
    """The building from above, with a wall or ramp marked, and an arrow from where a flat wall is seen."""
    drawing, building = Drawing(*size), site.building

    def traces(cells: Ints) -> Floats:
        return np.asarray(building.mesh.points[building.mesh.corner_nodes(cells)] @ building.axes[:2].T)

    outline = site.job.elements.kept("plan", lambda: _footprint(site, traces))
    low, high = np.reshape(outline.bounds, (2, 2))
    factor = ((np.array(size) - 9) / np.maximum(high - low, 1e-9)).min()

    def on_paper(points: Floats) -> Floats:
        return np.asarray((points - (low + high) / 2) * factor + np.array(size) / 2)

    drawing.shape("AXES", shapely.transform(outline, on_paper), "#f2f5f9")
    own = np.unique(on_paper(traces(view.cells)).round(1), axis=0)
    area = shapely.union_all(shapely.buffer(shapely.convex_hull(shapely.multipoints(own)), 0.3, quad_segs=1))
    drawing.shape("BARS", shapely.simplify(area, 0.1), PENS["BARS"].colour)
    if not view.is_plan and view.right.ndim == 1:
        along, middle = building.axes[:2] @ view.right, np.mean(np.reshape(area.bounds, (2, 2)), axis=0)
        steps = np.array([(0, 4.2), (0, 1), (-0.8, 2.3), (0, 1), (0.8, 2.3)])
        drawing.line("NOTES", *(middle + steps @ [along, (along[1], -along[0])]))
    return drawing


def _footprint(site: Site, traces: Any) -> Any:
    plans = [view.cells[in_plane(site.job.elements, view)] for view in site.views if view.is_plan]
    floors = shapely.union_all([united(traces(cells)) for cells in plans])
    every = traces(np.flatnonzero(site.building.drawable)).reshape(-1, 2)
    box = shapely.box(*every.min(axis=0), *every.max(axis=0))
    return floors if floors.envelope.area > 0.8 * box.area else shapely.GeometryCollection([floors, box.exterior])
