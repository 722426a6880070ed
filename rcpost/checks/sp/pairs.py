"""Which long-term load is part of which total load."""

import numpy as np

from rcpost.checks.context import Context
from rcpost.mapping.selection import matching_names
from rcpost.model.arrays import Ints
from rcpost.model.errors import InputError, listing, nearest


def load_pairs(context: Context, file: str) -> tuple[Ints, Ints]:
    """The service columns of the total loads, and of the long-term part of each.

    A quasi-permanent combination is a total load too, of which all is long-term.
    """
    service = [context.combinations[index] for index in context.service.tolist()]
    lasting = {each.name: column for column, each in enumerate(service) if each.kind == "quasi-permanent"}
    pairs = {}
    for column, each in enumerate(service):
        place = f'{file}, combination "{each.name}"'
        if each.kind == "quasi-permanent":
            pairs[column] = column
        elif each.long_term is not None:
            found = [name for name in (each.long_term, f"{each.long_term} (envelope)") if name in lasting][:1]
            found = found or matching_names(each.long_term, lasting)
            if len(found) != 1:
                cause = f'long_term = "{each.long_term}" does not name one quasi-permanent combination'
                raise InputError(place, cause, nearest(each.long_term, lasting))
            pairs[column] = lasting[found[0]]
        elif each.kind == "characteristic":
            if len(lasting) > 1:
                cause = f"{context.code.title} needs its long-term part, which could be any of {listing(list(lasting))}"
                raise InputError(place, cause, f'Say which, as in long_term = "{next(iter(lasting))}".')
            (pairs[column],) = lasting.values()
    return np.array(list(pairs)), np.array(list(pairs.values()))
