"""Sizing a whole job."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rcpost.batch.executors import Pool
from rcpost.batch.results import Results
from rcpost.batch.run import run_job
from rcpost.mapping.job import Job, prepare
from rcpost.model.arrays import Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.project.file import load_project
from rcpost.sizing.covers import raised_covers
from rcpost.sizing.draft import Draft
from rcpost.sizing.frames import frame_tables, legs_across, links_at_ends, size_frames
from rcpost.sizing.placed import Placed
from rcpost.sizing.placing.frames import members
from rcpost.sizing.placing.shells import surfaces
from rcpost.sizing.quantities import rounded_up
from rcpost.sizing.rewriting import with_keys, with_tables
from rcpost.sizing.searching.judge import Judge
from rcpost.sizing.searching.required import Required, size_elements
from rcpost.sizing.shells.base_meshes import zone_shells
from rcpost.sizing.shells.joints import mend_joints, placed_joints, thickness_for_joints
from rcpost.sizing.shells.peaks import peak_smoothing
from rcpost.sizing.shells.zoning import Floors
from rcpost.sizing.stiffening import depths_for_deflection, stiffen, stiffen_shells
from rcpost.sizing.thickness import STEP, Sizes, sizes_for_elements
from rcpost.structure import recognise

_STEPS = 5


@dataclass(frozen=True)
class Sized:
    """Attributes:
    job: As it was given, but for `covers` and any smoothing of peaks.
    required: One for the shells and one for the frames, if there are any.
    content: Of the sized project, with file names as the given project has them.
    results: Of a check of `content`.
    sizes: For sections in which no bars suffice, the keys of a size at which some would.
    covers: For sections whose cover was too thin, the one that they have now.
    """

    job: Job
    required: list[Required]
    content: dict[str, Any]
    results: Results
    placed: Placed
    sizes: Sizes
    covers: dict[str, dict[str, Any]]


def size_job(job: Job, pool: Pool, progress: Callable[[int, int], None] = lambda done, total: None) -> Sized:
    """Size each element alone, make that buildable, and check it. Shells go first, since ribs count on them."""
    given, smoothing, covers = job, peak_smoothing(job, pool), raised_covers(job)
    if smoothing or covers:
        content = with_keys(with_tables(job.project.written, "smoothing", smoothing, first=True), covers)
        job = replace(prepare(load_project(content, job.project.path), job.source), inputs=job.inputs)
    draft, shells, frames = Draft(job), None, None
    if part := (current := recognise(job)).part(Kind.SHELL):
        shells = size_elements(Judge(current, part, pool))
        progress(1, _STEPS)
        floors = Floors(shells)
        draft.zoning = zone_shells(floors)
        progress(2, _STEPS)
        mend_joints(draft, draft.zoning)
        if floors.for_joints.any():
            draft.zoning, draft.steel = zone_shells(floors), {}
            mend_joints(draft, draft.zoning)
        progress(3, _STEPS)
    if part := current.part(Kind.FRAME):
        draft.state(legs_across(part))
        frames = size_elements(Judge(draft.job(), draft.job().part(Kind.FRAME) or part, pool))
        picks = _choose_frames(draft, frames)
        progress(4, _STEPS)
    before = draft.zoning.problem.weights_of(draft.zoning.given) if draft.zoning else np.zeros(0)

    def stiffened(multiples: Floats) -> Results:
        if draft.zoning and shells:
            stiffen_shells(draft.zoning, before, multiples[shells.problem.judge.part.elements])
            mend_joints(draft, draft.zoning)
        if frames:
            own = multiples[frames.problem.judge.part.elements]
            _choose_frames(draft, frames, frames.problem.weights_of(picks)[:, 0] * own * (own > 1))
        return run_job(draft.job(), pool)

    results = stiffen(run_job(draft.job(), pool), stiffened)
    required = [each for each in (shells, frames) if each]
    placed, sizes = _placed(draft, results.job), _sizes(required, results)
    raised = {given.project.sections[number].name: keys["cover"] for number, keys in covers.items()}
    sized = Sized(job, required, draft.content(), results, placed, sizes, raised)
    progress(_STEPS, _STEPS)
    return sized


def _choose_frames(draft: Draft, required: Required, least: Floats | None = None) -> Ints:
    picks, judge = size_frames(required, least), required.problem.judge
    draft.frames, draft.frame_zones = frame_tables(required, picks)
    draft.state(links_at_ends(judge, required.problem.menus.distinct(required.problem.menu_of, picks)))
    return picks


def _sizes(required: list[Required], results: Results) -> Sizes:
    if results.passed:
        return {}
    sizes: Sizes = {}
    alone = map(sizes_for_elements, required)
    for found in (*alone, thickness_for_joints(results.job), depths_for_deflection(results)):
        for name, keys in found.items():
            own = sizes.setdefault(name, {})
            own |= {
                key: max(rounded_up(size, STEP), own.get(key, 0)) for key, size in keys.items() if np.isfinite(size)
            }
    return sizes


def _placed(draft: Draft, job: Job) -> Placed:
    if job.elements.mesh is None or not job.elements.mesh.unit:
        return Placed()
    shells, frames = job.raw.part(Kind.SHELL), job.raw.part(Kind.FRAME)
    names = {zone: table["name"] for table, zones in draft.shell_zones() for zone in zones}
    return Placed(
        tuple(surfaces(job, shells, draft.zoning.floors, names)) if shells and draft.zoning else (),
        tuple(members(job.raw, frames)) if frames else (),
        tuple(placed_joints(job)),
    )
