"""Reading meshes beside meshio, and the forces file beside h5py. Run: python benchmarks/read_meshes.py

rcpost's times for meshes include ids, groups and forces in N and mm; meshio only parses.
"""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import h5py
import meshio
import numpy as np

from common import best_time, best_times
from rcpost.model import COMPONENTS, ForceTable, Kind, ReadOptions, Source
from rcpost_adapters.hdf5 import Hdf5Adapter
from rcpost_adapters.mesh import MeshAdapter

SIDE, ELEMENTS, CASES, RUN = 250, 1_000_000, 4, 4096


def meshes(folder: Path) -> None:
    ticks = np.arange(SIDE + 1.0)
    points = np.stack(np.meshgrid(ticks, ticks, [0.0]), axis=-1).reshape(-1, 3)
    firsts = (np.arange(SIDE) + (SIDE + 1) * np.arange(SIDE)[:, None]).ravel()
    quads = np.add.outer(firsts, (0, 1, SIDE + 2, SIDE + 1))
    random = np.random.default_rng(1)
    forces = {f"{case}_{name}": [random.normal(size=len(quads))] for case in "GQ" for name in COMPONENTS[Kind.SHELL]}
    for name in ("m.vtu", "m.xdmf", "m.inp", "m.bdf"):
        path = folder / name
        meshio.write(path, meshio.Mesh(points, [("quad", quads)], cell_data=forces))
        own = partial(MeshAdapter().read, [path], ReadOptions("kN", "m"))
        ours, theirs = best_times(own, partial(meshio.read, path), repeats=2)
        print(f"{path.suffix}, {len(quads):,} quads: {ours:.2f} s, {theirs / ours:.1f} x meshio's speed")


def forces_file(path: Path) -> None:
    values = np.broadcast_to(np.arange(8.0), (ELEMENTS, CASES, 8))
    table = ForceTable.from_array(Kind.SHELL, np.arange(ELEMENTS), [f"C{case}" for case in range(CASES)], values)
    Hdf5Adapter().write(Source("benchmark", forces=[table]), path)
    opening = partial(Hdf5Adapter().read, [path], ReadOptions())
    print(f"forces file, {ELEMENTS:,} elements: opened in {best_time(opening, 2):.2f} s")
    with h5py.File(path) as file, ThreadPoolExecutor() as pool:
        calls = (
            lambda stored=stored: sum(pool.map(lambda at: len(stored[at : at + RUN]), range(0, ELEMENTS, RUN)))
            for stored in (opening().forces[0].values, file["shells/values"])
        )
        ours, theirs = best_times(*calls, repeats=2)
    print(f"runs from all threads: {values.nbytes / ours / 1e9:.1f} GB/s, {theirs / ours:.1f} x h5py's speed")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        meshes(Path(scratch))
        forces_file(Path(scratch, "forces.h5"))
