"""Choosing the states that a sheet works through."""

import numpy as np

from rcpost.model.arrays import Bools, Floats
from rcpost.output.sheet.working import NO_LOAD, Run, State, Working

# For each state, in the sheet's order, the indices of the checks that are shown there.
Shown = dict[State, set[int]]


def governing_states(run: Run, workings: list[Working], allowed: Bools) -> Shown:
    """Each check where it is largest among the `allowed` (point, combination). What gave the verdict comes first."""
    everything, trouble = set(range(len(workings))), np.where(allowed, run.states.status, 0)
    if trouble.any():
        return {_largest_at(trouble): everything, NO_LOAD: everything}
    shown: Shown = {run.decisive: set()} if run.decisive and allowed[run.decisive] else {}
    # A check that finds no crack is best understood where the section comes nearest to cracking.
    nearest = _largest_at(_cracking(run, allowed))
    for index, working in enumerate(workings):
        for value, state, _ in working.utilisations.values():
            if state and state != NO_LOAD and allowed[state] and not value < 0:
                shown.setdefault(state, set()).add(index)
            elif state is None and value == 0:
                shown.setdefault(nearest, set()).add(index)
    informing = {index for index, working in enumerate(workings) if not working.utilisations}
    return {state: among | informing for state, among in (shown or {nearest: set()}).items()} | {NO_LOAD: everything}


def named_states(run: Run, workings: list[Working], allowed: Bools) -> Shown:
    """Every allowed combination with every check, at the points that govern."""
    states = [state for state in governing_states(run, workings, allowed) if state != NO_LOAD]
    cracking = _cracking(run, allowed)
    for combination in np.flatnonzero(allowed.any(axis=0)).tolist():
        if all(state.combination != combination for state in states):
            states.append(State(int(cracking[:, combination].argmax()), combination))
    return {state: set(range(len(workings))) for state in [*states, NO_LOAD]}


def reaching(shown: Shown, workings: list[Working], least: float) -> Shown:
    """Only the checks that count in the verdict and reach the utilisation `least`."""
    kept: Shown = {}
    for index, working in enumerate(workings):
        for value, state, decides in working.utilisations.values():
            if state and decides and value >= least:
                kept.setdefault(state, set()).add(index)
    return {state: kept[state] for state in shown if state in kept} or shown


def _cracking(run: Run, allowed: Bools) -> Floats:
    ratios = run.states.columns.get("cracking_ratio", np.zeros(allowed.shape))
    return np.where(allowed, np.nan_to_num(ratios, nan=-1), -2)


def _largest_at(values: np.ndarray) -> State:
    return State(*divmod(int(values.argmax()), values.shape[1]))
