"""Counting the rows that repeat a key."""

import numpy as np

from rcpost.model.arrays import Ints


def rank_in(groups: Ints) -> Ints:
    """(row,) how many earlier rows are in the same group."""
    order = np.argsort(groups, kind="stable")
    ranks = np.empty(len(groups), np.int64)
    ranks[order] = place_in_run(groups[order])
    return ranks


def place_in_run(groups: Ints) -> Ints:
    """(row,) how many rows of the same group stand directly above."""
    rows = np.arange(len(groups))
    return rows - np.maximum.accumulate(np.where(np.append(True, groups[1:] != groups[:-1]), rows, 0))
