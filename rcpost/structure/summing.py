"""The job that the checks see: with the forces of ribs, piers and lintels summed over their sections."""

from dataclasses import replace

from rcpost.mapping.job import Job
from rcpost.structure.piers import with_piers
from rcpost.structure.ribs import with_ribs


def recognise(job: Job) -> Job:
    """Every command checks this job. `raw` gives back the forces as read. To recognise it again changes nothing."""
    if job.unsummed is not None:
        return job
    return replace(with_piers(with_ribs(job)), unsummed=job)
