"""The intermediate values of a check, as the calculation sheet gets them."""

from rcpost.batch.checker import Checker
from rcpost.checks.trace import Recorder
from rcpost.mapping.job import prepare
from support.models import frames, project, shells


def traced(keys, forces, **settings):
    """{symbol: value} for one element with one state. Of several values of a symbol, the first is kept."""
    job = prepare(project(keys, **settings), (shells if keys["shape"] == "shell" else frames)(**forces))
    recorder = Recorder(1)
    Checker(job, job.parts[0])(job.parts[0].chunk(), trace=recorder)
    lines = [line for topic in recorder.topics for line in topic.lines if len(line.values)]
    return {line.symbol: line.values[0] for line in reversed(lines)}
