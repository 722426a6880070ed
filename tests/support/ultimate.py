"""Running the ultimate checks in tests, and the same sections in structuralcodes."""

import numpy as np

import rcpost
from rcpost.batch.checker import Checker
from rcpost.checks.trace import Recorder
from rcpost.mapping.job import prepare
from support.models import BEAM, frames, project, section, shells

EDITIONS = ("en1992-2004", "pren1992-2021", "en1992-2023")
ULTIMATE = ("ultimate",)
CIRCLE = section(BEAM, shape="circle", width=None, height=None, top=None, bottom=None, diameter=500, bars="8x20")


def job_of(keys, forces, **settings):
    source = (shells if keys["shape"] == "shell" else frames)(**forces)
    return prepare(project(keys, kinds=ULTIMATE, **settings), source)


def checked(keys, forces, **settings):
    """The rows of `elements.csv` for the section `keys`, with an element for each entry of `forces`."""
    source = (shells if keys["shape"] == "shell" else frames)(**forces)
    return rcpost.check(project(keys, kinds=ULTIMATE, **settings), source).elements


def traced(job, check, element=0):
    """The values that one check notes for the first state of an element of the job's first part, by symbol."""
    chunk = job.parts[0].chunk(np.array([element]))
    recorder = Recorder(len(chunk.points))
    Checker(job, job.parts[0], [check])(chunk, trace=recorder)
    return {line.symbol: line.values[0] for topic in recorder.topics for line in topic.lines if len(line.values)}


def peer_section(layout, year, rising=False, integrator="marin"):
    """A frame layout as a section of structuralcodes, whose k_tc is 1.

    Its own rising branch reaches k fyd at eps_ud; the one given here does so at eps_uk, as in the standard's figure.
    """
    from shapely import Polygon
    from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.concrete import ConcreteEC2_2004, ConcreteEC2_2023
    from structuralcodes.materials.constitutive_laws import ElasticPlastic
    from structuralcodes.materials.reinforcement import ReinforcementEC2_2004, ReinforcementEC2_2023
    from structuralcodes.sections import BeamSection

    frame, fck, fyk = layout.alone.frames[0], layout.concrete.fck, layout.steel.fyk
    concrete = ConcreteEC2_2004(fck, alpha_cc=1.0) if year == 2004 else ConcreteEC2_2023(fck)
    fyd = fyk / 1.15
    slope, limit = (0.08 * fyd / (0.05 - fyd / 200_000), 0.045 if year == 2004 else 0.05 / 1.15) if rising else (0, 1.0)
    law = ElasticPlastic(200_000, fyd, slope, limit)
    steel_class = ReinforcementEC2_2004 if year == 2004 else ReinforcementEC2_2023
    steel = steel_class(fyk, 200_000, 1.08 * fyk, 0.05, constitutive_law=law)
    if frame.outlines.round:
        angles = np.arange(96) * 2 * np.pi / 96
        radius = frame.height / 2 * np.sqrt(angles[1] / np.sin(angles[1]))
        rings = [radius * np.column_stack([np.cos(angles), np.sin(angles)])]
    else:
        rings = frame.outlines.rings()
    geometry = SurfaceGeometry(Polygon(rings[0], rings[1:]), concrete)
    for y, z, diameter in frame.bars[frame.bars[:, 2] > 0]:
        geometry = add_reinforcement(geometry, (y, z), diameter, steel)
    return BeamSection(geometry, integrator=integrator)
