"""Running a script in ParaView, on a virtual screen where there is a tool for one."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.image import imread


def why_not():
    """What is missing, or ""."""
    if not shutil.which("pvbatch"):
        return "ParaView's pvbatch is not on PATH"
    blind = sys.platform == "linux" and not (shutil.which("xvfb-run") or os.environ.get("DISPLAY"))
    return "there is no screen and no xvfb-run" * blind


def pvbatch(*arguments):
    """The finished process. ParaView would take a virtual environment on PATH for its own Python."""
    program = Path(shutil.which("pvbatch"))
    screen = [xvfb, "-a", "-s", "-screen 0 1920x1200x24 -noreset"] if (xvfb := shutil.which("xvfb-run")) else []
    environment = os.environ | {"PATH": os.pathsep.join([str(program.parent), os.defpath]), "PYTHONUTF8": "1"}
    environment.pop("PYTHONPATH", None)
    command = [*screen, program, *arguments]
    return subprocess.run(
        command, env=environment, capture_output=True, encoding="utf-8", errors="replace", timeout=600
    )


def share_of(path, colour):
    """Of the picture without its legend, whatever the shading."""
    picture = imread(path)[..., :3]
    picture = picture[:, : int(0.75 * picture.shape[1])]
    tints = picture / np.maximum(picture.max(axis=-1, keepdims=True), 0.01)
    return (np.abs(tints - np.array(to_rgb(colour)) / max(to_rgb(colour))).max(axis=-1) < 0.06).mean()
