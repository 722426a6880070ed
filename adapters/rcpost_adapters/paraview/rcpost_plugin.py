"""A ParaView reader for rcpost's project files. It runs in ParaView's own Python, and rcpost as a separate process.

`rcpost paraview --out DIR` makes a copy that knows where rcpost is installed. Load it under Tools > Manage Plugins,
or start `paraview --state=rcpost_plugin.py`.
"""

from __future__ import annotations

import inspect
import os
import runpy
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

# ParaView 5.11 on Python 3.11 needs this function before it loads a plugin, and Python no longer has it.
vars(inspect).setdefault("getargspec", inspect.getfullargspec)

from paraview import servermanager  # noqa: E402
from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smdomain, smhint, smproperty, smproxy  # noqa: E402
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid  # noqa: E402
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline  # noqa: E402
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader  # noqa: E402

INSTALLED: list[str] = []
DESCRIPTION = "rcpost project"
# ParaView sets these for its own Python, and they would break that of rcpost.
_OWN_VARIABLES = ("PYTHONHOME", "PYTHONPATH")


class CheckError(Exception):
    pass


def run_check(program: str, arguments: list[str], folder: Path) -> str:
    """Run `rcpost check` into `folder`, and return what it printed."""
    found = shutil.which(program or "rcpost")
    command = INSTALLED if INSTALLED and not program else [found] if found else []
    if not command:
        raise CheckError(f'"{program or "rcpost"}" was not found. Give its full path under Program.')
    try:
        done = subprocess.run(
            [*command, "check", f"--out={folder}", *arguments],
            env={name: value for name, value in os.environ.items() if name not in _OWN_VARIABLES},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise CheckError(f"{command[0]} cannot be started ({error}). Give rcpost's path under Program.") from None
    # Status 1 is a result too: something fails.
    if done.returncode not in (0, 1) or not (folder / "summary.json").is_file():
        raise CheckError(done.stderr.strip() or f"rcpost ended with status {done.returncode}.")
    if not (folder / "utilisation.vtu").is_file():
        raise CheckError("The project has no mesh, so there is no map. Add a mesh file to [results].")
    return done.stdout


@smproxy.reader(name="RcpostProject", label="Rcpost Project", extensions="toml", file_description=DESCRIPTION)
class RcpostProject(VTKPythonAlgorithmBase):
    """Checks a project of rcpost, and shows the envelope or a time step per combination."""

    def __init__(self) -> None:
        super().__init__(nInputPorts=0, nOutputPorts=1, outputType="vtkUnstructuredGrid")
        self._settings: dict[str, Any] = {"project": "", "program": "", "code": "", "series": False}
        self._results: tempfile.TemporaryDirectory[str] | None = None
        self._files: list[Path] | None = None
        self._error = ""

    def _set(self, name: str, value: Any) -> None:
        if self._settings[name] != value:
            self._settings[name] = value
            self.CheckAgain()

    @smproperty.stringvector(name="FileName", panel_visibility="never")
    @smdomain.filelist()
    @smhint.filechooser(extensions="toml", file_description=DESCRIPTION)
    def SetFileName(self, path: str) -> None:
        self._set("project", _text(path))

    @smproperty.stringvector(name="Program", default_values="")
    @smdomain.filelist()
    def SetProgram(self, path: str) -> None:
        """The rcpost executable. Leave it empty for the installed one."""
        self._set("program", _text(path))

    @smproperty.stringvector(name="Code", default_values="")
    def SetCode(self, name: str) -> None:
        """A design code in place of the project's, such as en1992-2004."""
        self._set("code", _text(name))

    @smproperty.intvector(name="EachCombination", label="Each Combination", default_values=0)
    @smdomain.xml('<BooleanDomain name="bool"/>')
    def SetEachCombination(self, wanted: int) -> None:
        """A time step per combination, in place of the envelope."""
        self._set("series", bool(wanted))

    @smproperty.xml(
        '<Property name="CheckAgain" label="Check Again" command="CheckAgain" panel_widget="command_button"/>'
    )
    def CheckAgain(self) -> None:
        self._files = None
        self.Modified()

    @smproperty.doublevector(name="TimestepValues", information_only="1", si_class="vtkSITimeStepsProperty")
    def GetTimestepValues(self) -> list[float]:
        return [step + 1.0 for step in range(len(self._files or ()))] if self._settings["series"] else []

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        if self._files is None:
            try:
                self._files, self._error = self._check(), ""
            except CheckError as error:
                self._files, self._error = [], str(error)
        information, steps = outputs.GetInformationObject(0), self.GetTimestepValues()
        information.Remove(Pipeline.TIME_STEPS())
        information.Remove(Pipeline.TIME_RANGE())
        if steps:
            information.Set(Pipeline.TIME_STEPS(), steps, len(steps))
            information.Set(Pipeline.TIME_RANGE(), [steps[0], steps[-1]], 2)
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        output, information = vtkUnstructuredGrid.GetData(outputs), outputs.GetInformationObject(0)
        if not self._files:  # an empty map, never that of an earlier run
            output.Initialize()
            _report_error(f"rcpost: {self._error}\n")
            return 1
        step = information.Get(Pipeline.UPDATE_TIME_STEP()) if information.Has(Pipeline.UPDATE_TIME_STEP()) else 1
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self._files[min(max(round(step), 1), len(self._files)) - 1]))
        reader.Update()
        output.ShallowCopy(reader.GetOutput())
        return 1

    def _check(self) -> list[Path]:
        """The map of each step."""
        settings = self._settings
        if self._results:
            self._results.cleanup()
        self._results = tempfile.TemporaryDirectory(prefix="rcpost-")
        folder = Path(self._results.name)
        options = ["--series"] * settings["series"] + [f"--code={settings['code']}"] * bool(settings["code"])
        printed = run_check(settings["program"], [*options, str(Path(settings["project"]).absolute())], folder)
        print(printed.partition("Results are in")[0])
        _fix_scales(folder)
        return sorted((folder / "combinations").glob("*.vtu")) if settings["series"] else [folder / "utilisation.vtu"]


def _text(value: str | None) -> str:
    """ParaView passes an empty property as None, or as "None"."""
    return "" if value in (None, "None") else str(value).strip()


def _report_error(text: str) -> None:
    from vtkmodules.vtkCommonCore import vtkOutputWindow

    vtkOutputWindow.GetInstance().DisplayErrorText(text)


def _fix_scales(folder: Path) -> None:
    """Give the utilisations the colours of the view script. A remote server has no say in them."""
    if servermanager.ActiveConnection and (folder / "view.py").is_file():
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(folder / "utilisation.vtu"))
        reader.UpdateInformation()
        fields = [reader.GetCellArrayName(index) for index in range(reader.GetNumberOfCellArrays())]
        runpy.run_path(str(folder / "view.py"), run_name="rcpost_view")["fix_scales"](fields)


if __name__ in ("__main__", "__vtkconsole__"):
    from paraview import simple

    simple.LoadPlugin(__file__, ns=vars(simple))
    if __name__ == "__vtkconsole__" and not simple.GetViews():  # loading a state leaves no tab
        simple.AssignViewToLayout(simple.CreateView("RenderView"), simple.CreateLayout("Layout #1"))
