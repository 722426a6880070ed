"""Reading a VTU file with VTK's own reader."""

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


def read_vtu(path):
    """The grid, and its cell arrays by name."""
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    assert reader.GetErrorCode() == 0
    data = reader.GetOutput().GetCellData()
    arrays = (data.GetAbstractArray(index) for index in range(data.GetNumberOfArrays()))
    return reader.GetOutput(), {array.GetName(): values_of(array) for array in arrays}


def values_of(array):
    if array.IsNumeric():
        return vtk_to_numpy(array)
    return np.array([array.GetValue(index) for index in range(array.GetNumberOfValues())])
