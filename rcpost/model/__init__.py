"""Plain typed arrays that every other package shares. The names below are all that an adapter needs."""

from rcpost.model.axes import Axes
from rcpost.model.errors import InputError, NeedsSetting
from rcpost.model.forces import COMPONENTS, ForceTable, unit_factors
from rcpost.model.mesh import Kind, Mesh
from rcpost.model.source import Adapter, Doubt, Group, ReadOptions, Records, Source

__all__ = [
    "COMPONENTS",
    "Adapter",
    "Axes",
    "Doubt",
    "ForceTable",
    "Group",
    "InputError",
    "Kind",
    "Mesh",
    "NeedsSetting",
    "ReadOptions",
    "Records",
    "Source",
    "unit_factors",
]
