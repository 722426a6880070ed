"""MED files: the results of Code_Aster, or a mesh alone."""

from dataclasses import replace
from pathlib import Path

from rcpost.model import InputError, ReadOptions, Source
from rcpost.model.errors import listing
from rcpost_adapters.common import h5
from rcpost_adapters.common.adapter import FileAdapter, FileJob
from rcpost_adapters.med.fields import read_forces
from rcpost_adapters.med.geometry import read_cell_fields, read_grid
from rcpost_adapters.mesh.fields import grid_source

__all__ = ["MedAdapter"]


class MedAdapter(FileAdapter):
    what = "MED"

    def claims(self, path: Path, options: ReadOptions) -> int:
        is_med = path.suffix.lower() in (".med", ".rmed", ".mmed")
        return 2 if is_med or h5.root_passes(path, lambda root: "ENS_MAA" in list(root)) else 0

    def read_file(self, job: FileJob) -> Source:
        with h5.open_hdf5(job.path, self.what) as root:
            version = int(root["INFOS_GENERALES"].attrs["MAJ"])
            if version < 3:
                raise InputError(job.path, f"MED version {version} cannot be read", "Convert it with medimport.")
            grid, cells_by_type = read_grid(root)
            mesh, fields = grid.mesh(), list(root.get("CHA", ()))
            notices = list(grid.notices)
            tables = read_forces(root, mesh, cells_by_type, job, notices)
            if fields and not tables and list(cell_data := read_cell_fields(root, cells_by_type)) == fields:
                return grid_source([replace(grid, cell_data=cell_data, notices=list(map(job.notice, notices)))], job)
        if fields and not tables and not job.choice.is_stated:
            cause = f"it holds no section forces of a load case, only {listing(fields)}"
            raise InputError(job.path, cause, "Compute EFGE_ELNO of a static result with CALC_CHAMP, and print it.")
        groups = grid.groups(mesh, job.options)
        program = "Code_Aster" if tables else "MED mesh"
        return Source(program, mesh, tables, groups=groups, notices=list(map(job.notice, notices)))
