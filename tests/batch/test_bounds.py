"""Asking for every state has every state solved. Without that, states are bounded, and nothing may change."""

import numpy as np
import pandas as pd
import pytest

import rcpost
from support.models import BEAM, SLAB, frames, project, section, shells

LINKED = section(BEAM, links="8@150")
SECTIONS = {
    "slab": SLAB,
    "slab without top bars": section(SLAB, top=None),
    "skew slab": section(SLAB, angle_between=60),
    "determinate slab": section(SLAB, determinate=True, bottom="8@250"),
    "wall": section(SLAB, member="wall"),
    "beam": LINKED,
    "beam without top bars": section(BEAM, top=None),
    "tee": section(LINKED, shape="tee", flange_width=1500, flange_thickness=120, concrete="C80/95"),
    "column": section(LINKED, member="column", top="4x20", sides="1x20"),
    "polygon": section(
        LINKED, shape="polygon", outline=[[0, 0], [600, 0], [100, 900]], bars_at=[[80, 60, 25], [500, 60, 25]],
        width=None, height=None, bottom=None, top=None,
    ),
    "circle": section(
        LINKED, shape="circle", diameter=500, bars="6x20", width=None, height=None, bottom=None, top=None
    ),
}  # fmt: skip
ELEMENTS, CASES, COMBINATIONS = 30, 4, 60


@pytest.mark.parametrize("code", ["en1992-2004", "en1992-2023"])
@pytest.mark.parametrize("name", SECTIONS)
def test_bounding_states_changes_no_result(name, code):
    rng, shell = np.random.default_rng(1), SECTIONS[name]["shape"] == "shell"
    sizes = {"nxx": 300, "nyy": 300, "nxy": 100, "mxx": 30, "myy": 30, "mxy": 10, "vx": 50, "vy": 50}
    sizes = sizes if shell else {"N": 500, "Vy": 10, "Vz": 50, "T": 3, "My": 60, "Mz": 20}
    shape = (len(sizes), ELEMENTS, CASES)
    # Some cases hardly matter and some components are absent, so many states are nearly or exactly equal.
    values = rng.normal(size=shape) * 10 ** rng.uniform(-3, 0, shape[1:]) * (rng.random((*shape[:2], 1)) > 0.3)
    values[..., 0] += rng.normal(size=shape[:2]) * values.any(axis=2)
    element, case = np.divmod(np.arange(ELEMENTS * CASES), CASES)
    forces = {key: size * each.ravel() for (key, size), each in zip(sizes.items(), values, strict=True)}
    source = (shells if shell else frames)(element=element + 1, case=[f"C{each}" for each in case], **forces)
    factors = rng.choice([-1.5, 0, 0.9, 1.5], (COMBINATIONS, CASES)).tolist()
    combinations = {
        f"U{number}": {
            "kind": "ultimate",
            "factors": {f"C{c}": f for c, f in enumerate([1 + 0.35 * (row[0] > 0), *row[1:]])},
        }
        for number, row in enumerate(factors)
    }
    keys = project(SECTIONS[name], code=code) | {"combinations": combinations}
    bounded, every = (rcpost.check(keys, source, states=states, jobs=1).elements for states in (False, True))
    assert every.combination_bending.nunique() > 5
    pd.testing.assert_frame_equal(bounded, every, check_exact=True)
