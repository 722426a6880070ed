"""A small building whose every result is known by construction, for the maps and the report."""

import numpy as np

import rcpost
from rcpost.model import Kind
from support.models import BEAM, SLAB, grid, project, section, table, write_project

# Names that a page, a plot or a spreadsheet might take for something else.
SLAB_NAME, WALL_NAME = "</script><script>window.hacked=1</script>", "Стена A&B $x^$"
COMBINATION, TITLE = '=1+1 "<b>"', "<img src=x onerror=window.hacked=1> $\\bad{$"
# By id: a slab element that fails, one without forces, and one that is excluded. Each lies in the upper floor.
FAILING, UNLOADED, EXCLUDED = 13, 24, 16
CENTRES = {FAILING: (0.5, 0.5), UNLOADED: (3.5, 2.5), EXCLUDED: (3.5, 0.5)}


def building():
    """Floors of 4 x 3 m at 3 and 6 m (shells 1-24), a wall at Y = 0 below the lower (25-28), and frames 1 and 2."""
    floor, quads = grid(4, 3)
    wall, panels = grid(4, 1)
    wall = wall[:, [0, 2, 1]] * (1, 1, 3)
    columns = [(2, 3, 0), (2, 3, 3), (2, 3, 6)]
    points = np.vstack([floor + np.array([0, 0, 3]), floor + np.array([0, 0, 6]), wall, columns])
    blocks = [("quad", np.vstack([quads, quads + 20, panels + 40])), ("line", [[50, 51], [51, 52]])]
    mesh = rcpost.Mesh.from_blocks(points, blocks, [*range(1, 29), 1, 2])
    ids = np.array([number for number in range(1, 29) if number != UNLOADED])
    shells = table(Kind.SHELL, element=ids, mxx=np.where(ids == FAILING, -90.0, 1.0 * ids))
    frames = table(Kind.FRAME, N=[-500.0, -250.0], My=20.0)
    return rcpost.from_arrays(shells=shells, frames=frames, mesh=mesh, force_unit="kN", length_unit="m")


def building_project():
    sections = (
        section(SLAB, name=SLAB_NAME, elements="1-24"),
        section(SLAB, name=WALL_NAME, elements="25-28"),
        section(BEAM, name="columns"),
    )
    return project(*sections, title=TITLE, exclude=[{"name": "stair", "elements": str(EXCLUDED)}]) | {
        "combinations": {
            COMBINATION: {"kind": "quasi-permanent", "factors": {"L": 1.0}},
            "Ветер": {"kind": "characteristic", "factors": {"L": 0.5}},
        }
    }


def write_building(folder):
    """The project file, beside its forces."""
    rcpost.convert(building(), out=folder / "forces.h5")
    return write_project(folder / "project.toml", building_project() | {"results": {"files": ["forces.h5"]}})
