import numpy as np
import pytest

import rcpost
from rcpost import InputError, Mesh
from rcpost.model import Kind
from rcpost.model.bars import Links
from rcpost.project import notation
from support.analysis import placed
from support.models import BEAM, SLAB, check_one, frames, grid, project, section, shells, table, write_project


def storey():
    """Slab quads 1 to 8 at z = 3, wall quads 9 and 10 below the edge y = 0, a column 11 and a beam 12."""
    points, quads = grid(4, 2)
    points = np.vstack([points + [0, 0, 3], [[0, 0, 0], [1, 0, 0], [2, 0, 0], [4, 2, 0]]])  # noqa: RUF005
    blocks = [("quad", [*quads, [15, 16, 1, 0], [16, 17, 2, 1]]), ("line", [[18, 14], [13, 14]])]
    groups = {"Core": np.array([8, 9]), "columns": np.array([10])}
    mesh = Mesh.from_blocks(points, blocks, groups=groups, fields={"part": np.arange(12) // 4})
    tables = {"shells": table(Kind.SHELL, mxx=np.ones(10)), "frames": table(Kind.FRAME, element=[11, 12], N=-1.0)}
    return rcpost.from_arrays(**tables, mesh=mesh, force_unit="kN", length_unit="m")


@pytest.mark.parametrize(
    ("selector", "expected"),
    [
        ("all", range(1, 11)),
        ("1-3, 7;9..10", [1, 2, 3, 7, 9, 10]),
        ("8-400", [8, 9, 10]),
        (5, [5]),
        ([2, "4-5"], [2, 4, 5]),
        ({"group": "core"}, [9, 10]),
        ({"group": "C*"}, [9, 10]),
        ({"field": {"part": [0, 2]}}, [1, 2, 3, 4, 9, 10]),
        ({"box": [[2, 0, 2], [0, 1, 4]]}, [1, 2]),
        ({"level": 3}, range(1, 9)),
        ({"level": [0, 2.9]}, [9, 10]),
        ({"orientation": "vertical"}, [9, 10]),
        ({"direction": "y"}, [9, 10]),
        ({"near": {"group": "columns", "distance": 1.5}}, [3, 4, 7, 8]),
        ({"near": {"points": [[0, 0]], "distance": 0.6}, "orientation": "horizontal"}, [1]),
        ({"level": 3, "without": "2-7"}, [1, 8]),
    ],
)
def test_selectors(selector, expected):
    found = rcpost.check(project(SLAB | {"elements": selector}), storey()).elements
    assert found.element[found.section == "slab"].astype(int).tolist() == list(expected)
    assert set(found.status[found.section != "slab"]) == {"no section"}


def test_a_later_section_overrides_and_exclusions_leave_the_verdict():
    keys = project(SLAB, SLAB | {"name": "wall", "elements": "9-10"}, BEAM | {"elements": "12"})
    assert not rcpost.check(keys, storey()).passed
    result = rcpost.check(keys | {"exclude": [{"name": "steel post", "elements": {"group": "columns"}}]}, storey())
    assert result.passed
    assert result.elements.section.tolist() == ["slab"] * 8 + ["wall"] * 2 + ["steel post", "beam"]
    assert result.elements.status[10] == "excluded"


def test_a_shell_and_a_frame_may_share_an_id():
    tables = {"shells": table(Kind.SHELL, mxx=40.0), "frames": table(Kind.FRAME, My=100.0)}
    source = rcpost.from_arrays(**tables, force_unit="kN", length_unit="m")
    found = rcpost.check(project(SLAB | {"elements": "1"}, BEAM | {"elements": "1"}), source).elements
    assert found.crack_width.tolist() == [
        check_one(SLAB, {"mxx": 40}).crack_width,
        check_one(BEAM, {"My": 100}).crack_width,
    ]


def test_an_id_with_a_dash_is_no_range_and_a_doubt_is_an_error():
    source = shells(element=["1", "2", "1-2", "115-1"], mxx=1.0)
    assert rcpost.check(project(SLAB | {"elements": "115-1"}), source).elements.section.tolist() == ["", "", "", "slab"]
    with pytest.raises(InputError, match="both an element id and a range"):
        rcpost.check(project(SLAB | {"elements": "1-2"}), source)


def widths(keys, source):
    return rcpost.check(keys, source).elements.crack_width.tolist()


def test_zones_add_to_the_base_bars_and_to_each_other():
    zones = [{"elements": "2-3", "top": {"x": "16@300"}}, {"elements": "3", "top": {"x": "10@300"}}]
    layers = ("12@150", "12@150 + 16@300", "12@150 + 16@300 + 10@300")
    expected = [check_one(SLAB | {"top": {"x": x, "y": "12@150"}}, {"mxx": -50}).crack_width for x in layers]
    assert widths(project(SLAB, zones=zones), shells(mxx=[-50] * 3)) == expected
    assert expected == sorted(expected, reverse=True)


def test_a_zone_can_keep_to_one_section():
    zones = [{"elements": "all", "section": "drop", "top": {"x": "16@300"}}]
    found = widths(project(SLAB, SLAB | {"name": "drop", "elements": "2"}, zones=zones), shells(mxx=[-50, -50]))
    assert found[1] < found[0] == check_one(SLAB, {"mxx": -50}).crack_width


def test_a_zone_on_a_frame():
    found = widths(project(BEAM, zones=[{"elements": "2", "top": "1x20"}]), frames(My=[-70, -70]))
    assert found == [check_one(BEAM | {"top": top}, {"My": -70}).crack_width for top in ("2x16", "2x16 + 1x20")]


def test_defaults_serve_only_the_shapes_that_have_the_key():
    defaults = {key: SLAB[key] for key in ("concrete", "steel", "exposure", "cover", "thickness", "bottom", "top")}
    slab = {"name": "slab", "elements": "all", "shape": "shell", "modular_ratio": 15}
    beam = section(BEAM, concrete=None, steel=None, cover=None, top=None)
    source = storey()
    found = rcpost.check(project(slab, beam, defaults=defaults | {"creep": 1, "links": "none"}), source).elements
    assert found.equals(rcpost.check(project(SLAB, section(BEAM, top=None)), source).elements)


def test_combinations_are_superposed_before_they_are_checked():
    source = shells(element=1, case=["G", "Q", "W"], mxx=[30, 20, np.nan], nxx=[-50, 100, 0])
    keys = project(SLAB) | {"combinations": {"QP": {"kind": "Quasi permanent", "factors": {"g": 1, "Q": 0.3, "W": 0}}}}
    assert widths(keys, source) == pytest.approx([check_one(SLAB, {"mxx": 36, "nxx": -20}).crack_width])


@pytest.mark.parametrize(
    "text", ["12@150", "Ø12/150", "ø 12 / 150", "H12-150", "T12@150 c/c", "d12s150", "Ф12 шаг 150", "12,0@150mm"]
)
def test_ways_to_write_a_layer(text):
    assert notation.shell_bars(text).sets == ((1000 / 150, 12, 1),)


@pytest.mark.parametrize(
    "text", ["4x20", "4Ø20", "4H20", "4 × 20", "4х20", "4 x Ø20", "4T20", "4HA20", "4ф20", "4-H20"]
)
def test_ways_to_write_a_row(text):
    assert notation.frame_bars(text).sets == ((4, 20, 1),)


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (notation.links, "2 8@200"), (notation.links, "8@200 4"), (notation.shell_bars, "2 8@150"),
        (notation.shell_bars, "12@150 200"), (notation.frame_bars, "2 4x20"), (notation.frame_bars, "4x2\xa05"),
    ],
)  # fmt: skip
def test_a_blank_does_not_join_two_numbers(read, text):
    with pytest.raises(ValueError, match="cannot be read as bars"):
        read(text)


def test_a_blank_may_mark_thousands():
    assert notation.shell_bars("12@1 000").count == 1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"zones": [{"elements": {"field": {}}, "top": "12@150"}]}, "the selector is empty"),
        ({"schedules": [{"fields": {}, "sheet": "Bars"}]}, "fields have none"),
    ],
)
def test_keys_that_would_do_nothing_are_refused(keys, message):
    with pytest.raises(rcpost.InputError, match=message):
        rcpost.check(project(SLAB) | keys, storey())


@pytest.mark.parametrize(
    ("text", "legs"), [("8@200", 2), ("Ø8/200", 2), ("8-200", 2), ("H8-200", 2), ("4x8@200", 4), ("3Ø8/200", 3)]
)
def test_ways_to_write_links(text, legs):
    assert notation.links(text) == Links(8, 200, legs)


def test_bars_lie_where_the_covers_put_them():
    beam = placed(BEAM | {"links": "10@200", "bottom": ["2x25 + 1x16", "2x16"], "sides": "1x12"})
    expected = [(-97.5, -197.5, 25), (0, -202, 16), (97.5, -197.5, 25), (-102, -152, 16), (102, -152, 16)]
    expected += [(-102, 202, 16), (102, 202, 16), (104, 25, 12), (-104, 25, 12)]
    np.testing.assert_allclose(beam.bars[0], expected, atol=1e-9)
    slab = placed(SLAB | {"cover": {"bottom": 25, "top": 40}, "outer": {"bottom": "x", "top": "y"}})
    np.testing.assert_allclose(slab.levels.ravel(), [-94, -82, 67, 79])


PROJECT_TEXT = """\
FORMAT = 1
Code = "EN1992-2023"
[Results]
files = ["runs\\new\\frames.csv"]
force_unit = "KN"
length_unit = "m"
[combinations]
QP = { kind = "quasi-permanent", factors = { L = 1 } }
[[sections]]
name = "Ригель"
elements = "ALL"
shape = "Rectangle"
width = 300
height = 500
concrete = "с30/37"
steel = "b500b"
exposure = "xc3"
modular_ratio = 15
cover =\xa030
bottom = "4H20"
top = "2х16"
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_a_project_as_windows_users_save_it(tmp_path, encoding):
    (tmp_path / "runs/new").mkdir(parents=True)
    (tmp_path / "runs/new/frames.csv").write_text("element,case,N,Vy,Vz,T,My,Mz\n1,L,0,0,0,0,100,0\n", encoding="utf-8")
    (tmp_path / "project.toml").write_bytes(PROJECT_TEXT.replace("\n", "\r\n").encode(encoding))
    row = rcpost.check(tmp_path / "project.toml").elements.iloc[0]
    assert (row.section, row.crack_width) == ("Ригель", check_one(BEAM, {"My": 100}).crack_width)


def scheduled(tmp_path, text, source, *sections):
    (tmp_path / "bars.csv").write_text(text, encoding="utf-8")
    return rcpost.check(
        write_project(tmp_path / "p.toml", project(*sections, schedules=[{"file": "bars.csv"}])), source
    )


def test_a_schedule_replaces_bars_and_an_empty_cell_keeps_them(tmp_path):
    text = "Bar schedule\nElement;Bottom X;top_y;Remark\n1;Ø16/100;;a\n3-4;10@200;none;\n"
    result = scheduled(tmp_path, text, shells(mxx=[40] * 4), SLAB)
    faces = [
        {"bottom": {"x": "16@100", "y": "12@150"}},
        {},
        *[{"bottom": {"x": "10@200", "y": "12@150"}, "top": {"x": "12@150"}}] * 2,
    ]
    assert result.elements.crack_width.tolist() == [check_one(SLAB | face, {"mxx": 40}).crack_width for face in faces]
    assert any("remark" in warning for warning in result.summary["warnings"])


def test_a_schedule_for_frames_with_two_rows(tmp_path):
    found = scheduled(tmp_path, "element,bottom,links\n1,3x25 | 2x16,8@150\n", frames(My=150), BEAM).elements
    assert (
        found.crack_width[0]
        == check_one(BEAM | {"bottom": ["3x25", "2x16"], "links": "8@150"}, {"My": 150}).crack_width
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,12@150\n1-2,10@150", "line 3: duplicate of line 2"),
        ("9,12@150", "line 2.*9 matches no"),
        ("1,12@150\n2,twelve", "line 3.*twelve"),
    ],
)
def test_a_bad_schedule_names_its_line(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        scheduled(tmp_path, f"element,bottom_x\n{rows}\n", shells(mxx=[1, 1]), SLAB)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("element,bottom_x\n", "gives no bars"),
        ("element,top_x,botom_x\n1,8@200,8@200\n", "Did you mean"),
        ("element,top x,top_x\n1,8@200,16@200\n", "two columns have one name"),
    ],
)
def test_a_schedule_that_would_have_no_effect_is_an_error(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        scheduled(tmp_path, text, shells(mxx=1), SLAB)


def test_bars_from_cell_fields():
    points, quads = grid(3, 1)
    fields = {"dia": np.array([16, 10, np.nan]), "gap": np.array([100, 200, np.nan]), "As": np.array([7.54, 0, 7.54])}
    keys = {
        "bottom_x": {"diameter": "dia", "spacing": "gap"},
        "top_x": {"diameter": 12, "area": "As", "area_unit": "cm2/m"},
    }
    source = shells(Mesh.from_blocks(points, [("quad", quads)], fields=fields), mxx=[40] * 3)
    faces = [
        {"bottom": {"x": "16@100", "y": "12@150"}},
        {"bottom": {"x": "10@200", "y": "12@150"}, "top": {"y": "12@150"}},
        {},
    ]
    expected = [check_one(SLAB | face, {"mxx": 40}).crack_width for face in faces]
    assert widths(project(SLAB, schedules=[{"fields": keys}]), source) == expected


@pytest.mark.parametrize("bars", ["12@15O", "12@10"])
def test_mistyped_default_bars_are_an_error(bars):
    with pytest.raises(InputError, match=bars):
        rcpost.check(project(section(SLAB, top=None), defaults={"top": bars}), shells(mxx=1))


def test_a_row_with_a_dash_is_a_frames():
    keys = project(section(BEAM, bottom=None), defaults={"bottom": "3-20"}, zones=[{"elements": 1, "bottom": "1-20"}])
    assert widths(keys, frames(My=100)) == [check_one(BEAM, {"My": 100}).crack_width]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"exclude": [{"name": "steel", "elements": "1"}]}, "a shell and a frame both have the id 1"),
        ({"exclude": [{"name": "steel", "elements": {}}]}, "the selector is empty"),
        ({"zones": [{"elements": "1", "bottom": ["none", "2x20"]}]}, "an empty row"),
        ({"zones": [{"elements": "1", "bottom": "4999x20"}]}, "do not fit"),
    ],
)
def test_doubtful_zones_and_exclusions_are_errors(more, message):
    tables = {"shells": table(Kind.SHELL), "frames": table(Kind.FRAME)}
    with pytest.raises(InputError, match=message):
        rcpost.check(project(SLAB, BEAM, **more), rcpost.from_arrays(**tables, force_unit="kN", length_unit="m"))
