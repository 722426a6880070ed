"""Checks join mechanics and a design code into named utilisations.

A module anywhere under this package lists its checks in `CHECKS`, and is found by that alone. Modules whose
names start with an underscore are passed over, so that a run does not import what only some checks need.
"""

import importlib
import pkgutil
from functools import cache

from rcpost.checks.base import Check


@cache
def all_checks() -> tuple[type[Check], ...]:
    """Every check of every code, in the order of their columns."""
    names = (found.name for found in pkgutil.walk_packages(__path__, f"{__name__}."))
    modules = (importlib.import_module(name) for name in names if "._" not in name)
    return tuple(sorted((c for module in modules for c in getattr(module, "CHECKS", ())), key=lambda c: c.order))


def check_names() -> list[str]:
    """The names of all utilisations, without their `util_`."""
    return list(dict.fromkeys(name for check in all_checks() for name in check.names))
