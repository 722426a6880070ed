"""Sections under a long-term and a total load, for SP and SNiP. Forces are in kN and m."""

import numpy as np

import rcpost
from support.models import BEAM, SLAB, frames, section, shells

SP, SNIP = "sp63", "snip-2.03.01-84"
PAIR = {"long": "quasi-permanent", "total": "characteristic"}
_PLAIN = {"concrete": "B25", "steel": "A400", "exposure": None, "modular_ratio": None}
SP_SLAB, SP_BEAM = section(SLAB, **_PLAIN), section(BEAM, **_PLAIN)


def paired_project(keys, code=SP, **more):
    keys = keys | {"steel": "A-III"} if code == SNIP and keys["steel"] == "A400" else keys
    return {"format": 1, "code": code, "combinations": PAIR, "sections": [keys], **more}


def paired_source(keys, long, total=None):
    """Each force is a number, or an array with one per element."""
    total = long if total is None else total
    count = max(np.size(value) for value in (*long.values(), *total.values()))
    forces = {name: np.concatenate([np.broadcast_to(load.get(name, 0.0), count) for load in (long, total)])
              for name in long | total}  # fmt: skip
    build = shells if keys["shape"] == "shell" else frames
    return build(element=np.tile(np.arange(1, count + 1), 2), case=np.repeat(list(PAIR), count), **forces)


def check_pair(keys, long, total=None, code=SP, **more):
    return rcpost.check(paired_project(keys, code, **more), paired_source(keys, long, total), states=True)


def one(keys, long, total=None, code=SP, **more):
    """The row of `elements.csv`."""
    return check_pair(keys, long, total, code, **more).elements.iloc[0]


def working(keys, long, total=None, code=SP, **more):
    """{symbol: value} of the calculation sheet, at the bottom face under the long-term load."""
    project, source = paired_project(keys, code, **more), paired_source(keys, long, total)
    values = rcpost.explain(project, source, element=1, combination="long").values
    here = values[values.place.isin(["bottom face", "bottom face, x bars"])]
    return dict(zip(here.symbol[::-1], here.value[::-1], strict=True))
