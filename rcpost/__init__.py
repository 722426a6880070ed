"""Checks of reinforced-concrete finite-element models. The names in `__all__` are the public interface.

They are imported on first use, so that `rcpost --help` need not load NumPy.
"""

import importlib
from typing import TYPE_CHECKING, Any

from rcpost.version import __version__

if TYPE_CHECKING:
    from rcpost.api.check import check
    from rcpost.api.compare import Comparison, compare
    from rcpost.api.convert import convert
    from rcpost.api.design import Design, design
    from rcpost.api.example import example
    from rcpost.api.explain import explain
    from rcpost.api.export import export
    from rcpost.api.fracture import fracture
    from rcpost.api.init import init
    from rcpost.api.inspect import inspect
    from rcpost.api.paraview import paraview
    from rcpost.api.plot import plot
    from rcpost.api.read import from_arrays, read
    from rcpost.api.report import report
    from rcpost.api.result import Result, load_results
    from rcpost.api.study import study
    from rcpost.model import InputError, Mesh, Source

__all__ = [
    "Comparison", "Design", "InputError", "Mesh", "Result", "Source", "__version__", "check", "compare", "convert",
    "design", "example", "explain", "export", "fracture", "from_arrays", "init", "inspect", "load_results",
    "paraview", "plot", "read", "report", "study",
]  # fmt: skip

# Every other name has a module of its own in `rcpost.api`.
_HOMES = {
    "InputError": "model", "Mesh": "model", "Source": "model",
    "Result": "api.result", "load_results": "api.result", "from_arrays": "api.read",
    "Comparison": "api.compare", "Design": "api.design",
}  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'rcpost' has no attribute {name!r}")
    return getattr(importlib.import_module(f"rcpost.{_HOMES.get(name, f'api.{name}')}"), name)


def __dir__() -> list[str]:
    return __all__
