"""What a run says besides its numbers."""

import rcpost
from rcpost.model import Kind
from support.models import BEAM, SLAB, project, section, table


def summary_of(wall, column):
    source = rcpost.from_arrays(
        shells=table(Kind.SHELL, nyy=[-1500.0, -2000.0]),
        frames=table(Kind.FRAME, N=[-1500.0]),
        force_unit="kN",
        length_unit="m",
    )
    sections = section(SLAB, member="wall", **wall), section(BEAM, member="column", links="8@200", **column)
    return rcpost.check(project(*sections, kinds=["ultimate"]), source).summary


def test_shells_and_frames_share_one_warning():
    warnings = summary_of({"length": 7000, "name": "a {} wall"}, {"length": 7000})["warnings"]
    (cover,) = (each for each in warnings if "meets c_min" in each)
    (slender,) = (each for each in warnings if "Second-order" in each)
    assert 'section "a {} wall", "beam" meets' in cover and "in 2 shells (1, 2) and 1 frame (1)." in slender


def test_one_kind_alone_speaks_of_elements():
    assert any("slenderness in 1 element (1)." in each for each in summary_of({}, {"length": 7000})["warnings"])


def test_cover_without_an_exposure_is_listed_as_not_checked_for_durability():
    assert "cover for durability" in summary_of({"exposure": None}, {})["not_run"]
    assert "cover for durability" not in summary_of({"exposure": None, "c_min_dur": 20}, {})["not_run"]
