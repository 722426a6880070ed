"""Adding slab bars round the joints that fail in punching."""

from collections.abc import Callable

import numpy as np

from rcpost.batch.checker import Checker
from rcpost.checks.eurocode.ultimate.punching.check import Punching
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.sizing.search import at_least
from rcpost.sizing.zoning import Zoning

# The resistance of the concrete goes with the cube root of the steel ratio. This only sets the size of a step.
_POWER = 3
_MOST_ROUNDS = 16


def mend_joints(zoning: Zoning, current_job: Callable[[], Job]) -> None:
    """Raise the bars of the stretched face round each failing joint, until it passes.

    A joint that fails with the heaviest bars gets none for its own sake. `current_job` builds the project as it stands.
    """
    judge = zoning.problem.judge
    before = _punching(judge.job)
    if before is None:
        return
    entry_of = np.full(len(judge.job.elements), -1)
    entry_of[judge.part.elements] = np.arange(len(judge.part))
    joints = len(before.sites.joints)
    wanted, hopeless, step = np.zeros((joints, 4)), np.zeros(joints, bool), np.full(joints, 0.03)
    for _ in range(_MOST_ROUNDS):
        judge.move_to(current_job())
        check, given = _punching(judge.job) or before, zoning.given.copy()
        table = check.tables()["punching"]
        joint, entry = check.sites.band.joint, entry_of[check.sites.band.element]
        failing = (table["status"] == Status.FAIL.label) & ~hopeless
        if failing.any():
            slots = (np.arange(4) // 2 == (table["face"] == "top")[:, None]) & failing[:, None]
            mean, can_rise = _bars_round(zoning, joint, entry, joints)
            growth = np.maximum(table["utilisation"] ** _POWER * 1.02, 1 + step)[:, None]
            wanted = np.where(slots, np.maximum(wanted, mean + 1) * growth, wanted)
            hopeless |= failing & ~(can_rise & slots).any(axis=1)
            wanted[hopeless], step[failing] = 0, 2 * step[failing]
            zoning.for_joints[:] = 0
            problem = zoning.problem.only(entry)
            picks = at_least(problem.weights[:, :4], problem.allowed[:, :4], wanted[joint])
            np.maximum.at(zoning.for_joints[:, :4], entry, picks)
            zoning.fit()
            continue
        # The control perimeters move with the bars, and so does the place where shear takes over from punching.
        moved = entry_of[np.setdiff1d(before.sites.punched, check.sites.punched)]
        zoning.settle(again=moved[moved >= 0])
        if (zoning.given == given).all():
            return
        before = check
    zoning.settle()


def _punching(job: Job) -> Punching | None:
    part = next(part for part in job.parts if part.kind == Kind.SHELL)
    checks = Checker(job, part.only(slice(1)), ["punching"]).checks
    return next((check for check in checks if isinstance(check, Punching) and len(check.sites.joints)), None)


def _bars_round(zoning: Zoning, joint: Ints, entry: Ints, joints: int) -> tuple[Floats, Bools]:
    """(joint, layer) the mean steel of the elements round it, and whether any of them can have more."""
    problem, given = zoning.problem.only(entry), zoning.given[entry]
    heaviest = at_least(problem.weights, problem.allowed, np.full(given.shape, np.inf))
    sums = np.zeros((2, joints, 4))
    np.add.at(sums[0], joint, problem.weights_of(given)[:, :4])
    np.add.at(sums[1], joint, (given < heaviest)[:, :4])
    return sums[0] / np.maximum(np.bincount(joint, minlength=joints), 1)[:, None], sums[1] > 0
