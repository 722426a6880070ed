"""The MPCO recorder of OpenSees and STKO."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rcpost.model import ReadOptions, Source
from rcpost_adapters.common import h5
from rcpost_adapters.common.adapter import FileAdapter, FileJob
from rcpost_adapters.mpco import cdata, stages
from rcpost_adapters.opensees.responses import Results, gather
from rcpost_adapters.opensees.shells import VERSION_SETTING
from rcpost_adapters.opensees.source import results_source

__all__ = ["MpcoAdapter"]
_PART = re.compile(r"\.part-\d+$")


class MpcoAdapter(FileAdapter):
    settings = FileAdapter.settings | {VERSION_SETTING}
    what = "MPCO"
    how_to_get_forces = "Record section.force and localForce with the option -E."

    def claims(self, path: Path, options: ReadOptions) -> int:
        named = path.suffix.lower() in (".mpco", ".cdata")
        return 2 if named or h5.root_passes(path, lambda root: "MODEL_STAGE[1]" in list(root)) else 0

    def label(self, path: Path) -> str:
        return _PART.sub("", path.stem)

    def read(self, paths: Sequence[Path], options: ReadOptions) -> Source:
        """A .cdata file stands for its results, and one part of a parallel run for all."""
        files = []
        for path in (path.with_suffix("") if path.suffix.lower() == ".cdata" else path for path in paths):
            others = sorted(path.parent.glob(f"*.part-*{path.suffix}")) if _PART.search(path.stem) else []
            files += [path, *(other for other in others if self.label(other) == self.label(path))]
        files = list(dict.fromkeys(files))
        source = super().read(files, options)
        return replace(source, files=[*source.files, *(file for file in files if file not in paths)])

    def read_file(self, job: FileJob) -> Source:
        with h5.open_hdf5(job.path, self.what) as root:
            grid, steps = stages.read_grid(root), stages.step_names(root)
            cases = job.chosen({step: job.named_case(step, len(steps)) for step in steps})
            responses = gather(stages.records(root, list(cases), job.path), len(cases), job.path)
            version = tuple(h5.array(root["INFO/SOLVER_VERSION"]).tolist()) if "INFO/SOLVER_VERSION" in root else ()
            if stages.has_modes(root):
                grid.notices.append("mode shapes are not states of stress, and were left out.")
        results = Results(str(job.path), job.options, list(cases.values()), responses, version=version)
        extra = job.path.with_name(f"{job.path.name}.cdata")
        if extra.is_file():
            results.x, results.z = cdata.read(extra, grid)
        results.mesh, results.notices = grid.mesh(), grid.notices
        return results_source(results, grid.groups(results.mesh, job.options), [extra] if extra.is_file() else [])
