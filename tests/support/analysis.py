"""The cracked analysis of one section, in N and mm."""

import numpy as np

from rcpost.mapping.bars.layouts import Layouts, Section
from rcpost.mechanics.service.analysis import ServiceAnalysis
from rcpost.mechanics.service.states import Materials
from rcpost.project.file import load_project
from support.fine_layers import along
from support.models import project


def placed(keys):
    """The arrays of one section, or of several of one kind."""
    specs = [load_project(project(each)).sections[0] for each in (keys if isinstance(keys, list) else [keys])]
    return Layouts.of([Section.without_materials(spec) for spec in specs], "test").sections


def analyse(section, forces, ec, cracked=True):
    """Stresses with (state, 1) fields, under (state, 6) forces: a shell's n and m, or a frame's N to Mz."""
    materials = Materials(np.array([200_000.0]), np.full((1, 3), float(ec)), np.array([1e9]))
    forces = np.atleast_2d(np.asarray(forces, float))[:, None]
    return ServiceAnalysis(section, materials, cracked).stresses(forces, np.zeros(len(forces)), np.zeros(1))


def bar_stresses(section, stresses):
    """(state, layer) in the layers of a shell, slot by slot."""
    bottom, top = stresses.strains[:, 0, None, :3], stresses.strains[:, 0, None, 3:]
    strains = bottom + (section.levels.reshape(-1, 1) / section.thickness + 0.5) * (top - bottom)
    return 200_000 * (strains * layers_of(section)[2]).sum(axis=2)


def layers_of(section):
    """Of one shell: areas per mm, levels, and (layer, 3) cos², sin² and sin cos of the bars' angle."""
    angles = np.repeat([0, 1, 0, 1], section.areas.shape[2]) * np.arccos(section.skew[0])
    return section.areas.ravel(), section.levels.ravel(), along(angles)
