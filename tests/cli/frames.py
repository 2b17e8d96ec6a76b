"""Reads the frames of a run as ParaView would."""

from xml.etree import ElementTree

from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader


def frames_in(folder):
    for entry in ElementTree.parse(folder / "solution.pvd").iter("DataSet"):
        reader = vtkXMLGenericDataObjectReader()
        reader.SetFileName(str(folder / entry.get("file")))
        reader.Update()
        yield float(entry.get("timestep")), reader.GetOutput()
