"""The cracked analysis of one section, in N and mm."""

import numpy as np

from rcpost.mapping.bars.placing import place_bars
from rcpost.mechanics.service.analysis import ServiceAnalysis
from rcpost.mechanics.service.states import Materials
from rcpost.project.file import load_project
from support.models import project


def placed(keys):
    return place_bars(load_project(project(keys)).sections[0])


def analyse(section, forces, ec, cracked=True):
    """Stresses with (state, 1) fields, under (state, 6) forces: a shell's n and m, or a frame's N to Mz."""
    materials = Materials(np.array([200_000.0]), np.full((1, 3), float(ec)), np.array([1e9]))
    forces = np.atleast_2d(np.asarray(forces, float))[:, None]
    return ServiceAnalysis([section], materials, cracked).stresses(forces, np.zeros(len(forces)), np.zeros(1))


def bar_stresses(section, stresses):
    """(state, 4) in the layers of a shell."""
    bottom, top = stresses.strains[:, 0, [0, 1, 0, 1]], stresses.strains[:, 0, [3, 4, 3, 4]]
    return 200_000 * (bottom + (section.levels / section.thickness + 0.5) * (top - bottom))
