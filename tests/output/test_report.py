"""The report, as a file and in a real browser."""

import hashlib
import io
import re
import shutil

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import rcpost
from rcpost.output import palette
from support import buildings
from support.browser import open_browser
from support.cli import run
from support.models import BEAM, SLAB, frames, grid, project, shells


def test_without_a_mesh_there_is_no_map_and_no_script(tmp_path):
    result = rcpost.report(project(BEAM), frames(My=[110.0, 140.0, 120.0]), out=tmp_path, elements=[3])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert result.passed
    assert not re.search("<script|3D map", page.split("</style>")[-1])
    assert re.findall(r'class="name">(.*?)<', page) == ["Frame 2, beam", "Frame 3, beam"]


def test_a_project_in_which_nothing_has_a_verdict_does_not_pass(tmp_path):
    rcpost.report(project(BEAM), frames(My=np.nan), out=tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<strong>INCOMPLETE</strong>" in page
    assert "No verdict on 1 element: invalid forces" in page


def test_odd_cells_are_reported_and_do_not_stop_the_maps(tmp_path):
    """A triangle, a second-order quad, a shell without area, a solid and a point."""
    points = [*grid(2, 2)[0], (0, 0, 1)]
    blocks = [("triangle", [[0, 1, 4]]), ("quad8", [[0, 2, 8, 6, 1, 5, 7, 3]]), ("quad", [[0, 1, 1, 0]])]
    mesh = rcpost.Mesh.from_blocks(points, [*blocks, ("tetra", [[0, 1, 3, 9]]), ("vertex", [[9]])])
    source = shells(mesh, mxx=[5.0, 50.0, 5.0])
    assert len(rcpost.plot(project(SLAB), source, out=tmp_path).files) == 1
    rcpost.report(project(SLAB), source, out=tmp_path, elements=[3, 4, 5])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(f"No verdict on 1 element: {status}" in page for status in ("bad geometry", "no section"))


def test_bad_input_leaves_the_earlier_report(tmp_path):
    path, earlier = buildings.write_building(tmp_path), tmp_path / "report.html"
    earlier.write_text("earlier", encoding="utf-8")
    for options, message in ((["--element", 99], 'no element "99"'), (["--out", tmp_path / "r.pdf"], "an HTML file")):
        result = run("report", path, "--out", earlier, *options)
        assert result.exit_code == 2
        assert message in result.output
    assert earlier.read_text(encoding="utf-8") == "earlier"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    assert run("report", buildings.write_building(folder), "--out", folder).exit_code == 1
    return folder


@pytest.fixture(scope="module")
def opened(folder):
    pytest.importorskip("playwright")
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on PATH")
    with open_browser() as browser:
        page, requests, errors = browser.new_page(viewport={"width": 900, "height": 700}), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto((folder / "report.html").as_uri())
        page.wait_for_selector("#model[data-shown]", timeout=120_000)
        yield page, requests, errors


@pytest.fixture
def page(opened):
    page, requests, errors = opened
    choose(page, "utilisation", 30)
    yield page
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [page.url]
    assert errors == []
    assert page.evaluate("window.hacked") is None


def choose(page, field, count, storey=0, only_trouble=False):
    """Set the selectors, and wait until the map shows `count` elements."""
    page.select_option("#field", field)
    page.select_option("#storey", index=storey)
    page.set_checked("#trouble", only_trouble)
    page.wait_for_selector(f'#model[data-shown="{field} {count}"]')


def place_of(page, colour):
    """Where on the page the map has this colour, whatever its shading."""
    page.locator("#model").scroll_into_view_if_needed()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    box = page.locator("#model").bounding_box()
    picture = imread(io.BytesIO(page.screenshot()))[..., :3]
    tints = picture / np.maximum(picture.max(axis=-1, keepdims=True), 0.01)
    down, right = np.nonzero(np.abs(tints - np.array(to_rgb(colour)) / max(to_rgb(colour))).max(axis=-1) < 0.06)
    inside = (right > box["x"] + 130) & (down > box["y"]) & (down < box["y"] + box["height"])
    assert inside.sum() > 100
    return float(right[inside].mean()), float(down[inside].mean())


def hover(page, place, element):
    page.mouse.move(*place, steps=2)
    page.locator("#tip b").get_by_text(f"shell {element}", exact=True).wait_for()
    return dict(zip(*(page.locator(f"#tip {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True))


def test_the_verdict_comes_first_and_names_stay_text(page, folder):
    text = page.inner_text("main")
    assert page.inner_text("h1") == buildings.TITLE
    assert page.locator(".verdict").first.inner_text().startswith("FAIL")
    assert (
        text.index("FAIL")
        < text.index("No verdict on 1 element: no forces")
        < text.index("Not run:")
        < text.index("By section")
    )
    assert all(name in text for name in (buildings.SLAB_NAME, buildings.WALL_NAME, buildings.COMBINATION))
    assert hashlib.sha256((folder / "forces.h5").read_bytes()).hexdigest() in text
    assert page.locator(".sheet .name").first.inner_text() == f"Shell {buildings.FAILING}, {buildings.SLAB_NAME}"


def test_hovering_over_a_colour_gives_that_element_and_its_values(page, folder):
    choose(page, "util_crack", 13, storey=2)
    failing, unloaded = place_of(page, palette.ABOVE_ONE), place_of(page, palette.WITHOUT_VERDICT)
    values = hover(page, failing, buildings.FAILING)
    expected = rcpost.check(folder / "project.toml").elements.util_crack[buildings.FAILING - 1]
    assert 0 <= float(values["util_crack"]) - expected < 0.01
    assert (values["section"], values["governing_combination"]) == (buildings.SLAB_NAME, buildings.COMBINATION)
    assert hover(page, unloaded, buildings.UNLOADED)["status"] == "no forces"


def test_dragging_turns_the_map_and_another_field_keeps_the_view(page):
    before = place_of(page, palette.ABOVE_ONE)
    page.mouse.move(*before)
    page.mouse.down()
    page.mouse.move(before[0] + 120, before[1], steps=4)
    page.wait_for_timeout(300)  # the camera follows the mouse with a short delay
    page.mouse.up()
    page.mouse.move(0, 0)
    turned = place_of(page, palette.ABOVE_ONE)
    assert np.hypot(*np.subtract(turned, before)) > 30
    choose(page, "status", 30)
    assert place_of(page, palette.ABOVE_ONE) == pytest.approx(turned, abs=4)


def test_the_filter_keeps_what_fails_or_has_no_verdict(page):
    choose(page, "section", 2, only_trouble=True)
    assert buildings.WALL_NAME in page.inner_text("#legend")
    choose(page, "section", 0, storey=1, only_trouble=True)
    assert page.inner_text("#message") == "Nothing here fails or lacks a verdict."


def test_a_large_map_that_is_drawn_in_software_is_whole_again_after_a_drag(page, tmp_path):
    points, quads = grid(80, 70)
    source = shells(rcpost.Mesh.from_blocks(points, [("quad", quads)]), mxx=np.full(len(quads), 200.0))
    rcpost.report(project(SLAB), source, out=tmp_path, sheets=0)
    large = page.context.browser.new_page(viewport={"width": 700, "height": 700})
    large.goto((tmp_path / "report.html").as_uri())
    large.wait_for_selector("#model[data-shown]", timeout=120_000)
    x, y = place_of(large, palette.ABOVE_ONE)
    large.mouse.move(x, y)
    large.mouse.down()
    large.mouse.move(x + 40, y, steps=2)
    with pytest.raises(AssertionError):
        place_of(large, palette.ABOVE_ONE)
    large.mouse.up()
    assert place_of(large, palette.ABOVE_ONE) == pytest.approx((x, y), abs=60)
    large.close()


def test_it_prints_with_the_map_and_within_the_width_of_the_paper(page):
    assert page.pdf().startswith(b"%PDF")
    painted = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.filter(v => v && v < 200).length"
    assert page.locator("#still").evaluate(painted) > 10_000
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 672, "height": 700})  # A4 less its margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 672
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 900, "height": 700})
