"""Remakes the pictures of the office and the block. Run: python docs/images/remake.py

It needs ParaView's pvbatch, playwright, and chromium and pdftoppm on PATH.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

import rcpost

HERE = Path(__file__).parent
sys.path.append(str(HERE.parents[1] / "tests"))
from support.browser import open_browser  # noqa: E402
from support.real_paraview import pvbatch  # noqa: E402


def save(name: str, *files: Path, width: int) -> None:
    """The pictures side by side, in few enough colours to keep the file small."""
    parts = [Image.open(file).convert("RGB") for file in files]
    whole = Image.new("RGB", (sum(part.width for part in parts), max(part.height for part in parts)), "white")
    for index, part in enumerate(parts):
        whole.paste(part, (sum(earlier.width for earlier in parts[:index]), 0))
    whole.thumbnail((width, 10 * width), Image.Resampling.LANCZOS)
    whole.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(HERE / name, optimize=True)


def deflection(folder: Path) -> None:
    rcpost.check(HERE.parents[1] / "sample_models" / "block" / "project.toml", out=folder)
    pvbatch(folder / "view.py", folder / "warped.png", "--deflected", "--size", "1500", "1200").check_returncode()
    plan = rcpost.plot(folder, out=folder, fields=["deflection"], storeys=[3])
    save("deflection.png", *plan.files, folder / "warped.png", width=1800)


def main(folder: Path) -> None:
    office = HERE.parents[1] / "sample_models" / "office"
    rcpost.check(office / "lean.toml", out=folder)
    pvbatch(folder / "view.py", folder / "paraview.png", "--size", "1800", "1150").check_returncode()
    save("office-paraview.png", folder / "paraview.png", width=1400)

    save("punching.png", *rcpost.plot(folder, out=folder, fields=["punching"], storeys=[2]).files, width=1100)

    # As in the tutorial.
    sized = folder / "sized"
    project = rcpost.init(office / "forces.h5", folder / "project.toml")
    project.write_text('title = "Five-storey office"\n' + project.read_text("utf-8"), "utf-8")
    rcpost.design(project, out=sized)
    plans = rcpost.plot(
        sized / "project.toml", out=folder, fields=["crack_width_top", "crack_width_bottom"], storeys=[2]
    )
    save("cracks.png", *plans.files, width=2000)
    sheet = ["-f", "4", "-l", "4", "-r", "110", "-singlefile"]
    subprocess.run(["pdftoppm", "-png", *sheet, sized / "drawings/plans.pdf", folder / "plan"], check=True)
    save("reinforcement-plan.png", folder / "plan.png", width=1800)

    rcpost.report(office / "lean.toml", out=folder)
    rcpost.explain(office / "lean.toml", element=8431, combination="QP-full", out=folder / "sheet.html")
    with open_browser() as browser:
        page = browser.new_page(viewport={"width": 1200, "height": 1420})
        page.goto((folder / "report.html").as_uri())
        page.wait_for_selector("#model[data-shown]", timeout=0)
        page.locator("#model").hover(position={"x": 400, "y": 150})
        page.wait_for_selector("#tip b")
        page.screenshot(path=folder / "report.png")
        page.goto((folder / "sheet.html").as_uri())
        start = page.locator(".chapter").first.bounding_box()
        clip = {"x": start["x"] - 15, "y": start["y"] - 15, "width": start["width"] + 30, "height": 885}
        page.screenshot(path=folder / "sheet.png", full_page=True, clip=clip)
    save("report.png", folder / "report.png", width=1200)
    save("sheet.png", folder / "sheet.png", width=1200)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
        deflection(Path(scratch) / "block")
