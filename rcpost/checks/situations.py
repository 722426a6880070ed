"""Combinations that are checked under other values of the code than the rest.

Accidental combinations have their own partial factors, and some annexes limit the crack width under a second kind of
combination. Each gets a context of its own, with its own instances of the checks, so that no check need know of them.
"""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rcpost.checks.base import Check, Outcome, Table
from rcpost.checks.context import Block, Context
from rcpost.codes.base import Code

# They judge the service state from ultimate forces, which an accident does not stand for.
_NOT_IN_ACCIDENTS = {"span_depth", "deflection"}
_WIDTH_CHECKS = {"crack", "spacing", "diameter"}


def in_situations(whole: Context, checks: Sequence[type[Check]]) -> Iterator[tuple[Context, type[Check]]]:
    """Each check with each context that it is to be made for."""
    accidental = np.array([each.accidental for each in whole.combinations])[whole.ultimate]
    usual = _narrowed(whole, whole.code, whole.ultimate[~accidental]) if accidental.any() else whole
    served, lasting = [check for check in checks if check.serves(whole.code)], usual
    if "frequent" not in kinds_in(whole) and (code := whole.code.without_frequent_load()):
        lasting = _narrowed(whole, code, usual.ultimate)
    for check in checks:
        yield lasting if check in served and check.needs(usual) == ("frequent",) else usual, check
    if accidental.any():
        context = _narrowed(whole, whole.code.in_accidents(), whole.ultimate[accidental])
        for check in served:
            if "ultimate" in (check.needs(context) or ("ultimate",)) and not _NOT_IN_ACCIDENTS & set(check.names):
                yield context, check
    if (code := whole.code.with_second_width_limit()) and "frequent" in kinds_in(whole):
        context = _narrowed(whole, code, usual.ultimate)
        yield from ((context, check) for check in served if _WIDTH_CHECKS & set(check.names))


def kinds_in(context: Context) -> set[str]:
    return {context.combinations[index].kind for index in (*context.service, *context.ultimate)}


def outcomes(check: Check, block: Block) -> Iterable[Outcome]:
    """Run a check on its own share of a block."""
    if check.context is block.context:
        return check.run(block)
    found = check.run(block.shared(_SeenBy(check.context)))
    return (each for each in found if each.name.startswith("util_") or not check.context.code.is_second_width_limit)


def tables_of(checks: Iterable[Check]) -> Iterator[tuple[str, Table]]:
    """The checks' further tables. Of one that a check gives in two situations, each row is the more utilised."""
    found: dict[tuple[type, str], Table] = {}
    for check in checks:
        for name, table in check.tables().items():
            first = found.setdefault((type(check), name), table)
            if first is not table and "utilisation" in table:
                worse = np.nan_to_num(table["utilisation"], nan=-1) > np.nan_to_num(first["utilisation"], nan=-1)
                found[type(check), name] = {key: np.where(worse, table[key], first[key]) for key in first}
    return ((name, table) for (_, name), table in found.items())


def _narrowed(whole: Context, code: Code[Any], ultimate: Any) -> Context:
    context = copy(whole)
    context.code, context.ultimate, context._shared = code, ultimate, {}
    return context


@dataclass(frozen=True)
class _SeenBy:
    context: Context

    def __call__(self, block: Block) -> Block:
        columns = np.searchsorted(block.context.ultimate, self.context.ultimate)
        by_component = np.moveaxis(block.ultimate, 2, 0).take(columns, axis=2)
        return replace(block, context=self.context, ultimate=np.moveaxis(by_component, 0, 2))
