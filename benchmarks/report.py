"""The report for 100,000 elements: its size, and what turning its map costs. Run: python benchmarks/report.py

The browser's part needs playwright and a chromium on PATH. It draws in software, as a machine without a graphics card
does, where the map shows its outlines alone while it is dragged. With a card, what remains is the page's own work per
frame.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import rcpost
from common import SLAB, project_of, report, source_of
from rcpost.model import Kind, Mesh

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.browser import open_browser
from support.models import grid

FLOORS, SIDE, DRAG_STEPS = 10, 100, 40
COMBINATIONS = {"C0": {"kind": "quasi-permanent"}, "C1": {"kind": "characteristic"}, "C2": {"kind": "ultimate"}}
# Times every animation frame's script, and counts what is drawn and what is sent to the graphics card.
PROBE = """
window.probe = { frames: [], times: [], draws: 0, bytes: 0 };
const request = window.requestAnimationFrame, gl = WebGLRenderingContext.prototype;
window.requestAnimationFrame = (work) => request((now) => {
  const [start, draws] = [performance.now(), probe.draws];
  let waited = 0;
  probe.wait = (time) => { waited += time; };
  work(now);
  if (probe.draws === draws) return;
  probe.frames.push(performance.now() - start - waited);
  probe.times.push(start);
});
const wrap = (name, after) => {
  const own = gl[name];
  gl[name] = function (...given) {
    const start = performance.now(), result = own.apply(this, given);
    after(given, performance.now() - start);
    return result;
  };
};
for (const name of ["drawArrays", "drawElements"]) wrap(name, () => probe.draws++);
const count = (given) => { probe.bytes += given.find((each) => each?.byteLength)?.byteLength ?? 0; };
for (const name of ["bufferData", "bufferSubData"]) wrap(name, count);
for (const name of ["readPixels", "getError", "getParameter"]) wrap(name, (_, time) => probe.wait?.(time));
"""


def tower() -> rcpost.Source:
    """Random forces and shaken nodes, which pack worse than any real model."""
    random, (points, quads) = np.random.default_rng(1), grid(SIDE, SIDE, 0.4)
    floors = np.vstack([points + np.array([0, 0, 3.0 * floor]) for floor in range(FLOORS)])
    floors[:, :2] += random.uniform(-0.05, 0.05, (len(floors), 2))
    mesh = Mesh.from_blocks(floors, [("quad", quads + len(points) * floor) for floor in range(FLOORS)], unit=1e3)
    forces = random.normal(size=(len(mesh), 3, 8)) * [60, 60, 30, 30, 30, 10, 40, 40]
    return source_of(Kind.SHELL, forces, mesh)


def turn(path: Path) -> None:
    with open_browser() as browser:
        page = browser.new_page(viewport={"width": 1200, "height": 800})
        page.add_init_script(PROBE)
        start = time.perf_counter()
        page.goto(path.as_uri(), timeout=0)
        page.wait_for_selector("#model[data-shown]", timeout=0)
        print(f"Opening it: {time.perf_counter() - start:.1f} s")
        page.locator("#model").hover(timeout=0)
        box = page.locator("#model").bounding_box()
        page.mouse.down()
        page.mouse.move(box["x"] + 0.51 * box["width"], box["y"] + box["height"] / 2)
        page.screenshot(timeout=0)  # waits for the frames that are still under way
        page.evaluate("Object.assign(probe, { frames: [], times: [], draws: 0, bytes: 0 })")
        page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + box["height"] / 2, steps=DRAG_STEPS)
        probe = page.evaluate("({ ...probe, wait: null })")
    frames = len(probe["frames"])
    report("The page's own work per frame while turning", float(np.median(probe["frames"])), 16, False, " ms")
    print(f"Per frame: {probe['draws'] / frames:.0f} draw calls, {probe['bytes'] / frames:,.0f} bytes of geometry sent")
    print(f"Its outlines, drawn in software: {1e3 / np.median(np.diff(probe['times'])):.1f} frames a second")


def main() -> None:
    project, source = project_of(SLAB, combinations=COMBINATIONS), tower()
    with tempfile.TemporaryDirectory() as folder:
        path, start = Path(folder) / "report.html", time.perf_counter()
        rcpost.report(project, source, out=path)
        print(f"Checking {FLOORS * SIDE**2:,} elements and writing the report: {time.perf_counter() - start:.1f} s")
        report("Its size", path.stat().st_size / 1e6, 25, False, " MB")
        if shutil.which("chromium"):
            turn(path)
        else:
            print("chromium is not on PATH, so turning is not measured.")


if __name__ == "__main__":
    main()
