"""Beams, columns and the storeys of walls, recognised from the mesh and the forces."""

from rcpost.structure.members.contacts import HOLDERS
from rcpost.structure.members.recognition import Members, find_members
from rcpost.structure.members.stations import Stations, find_stations

__all__ = ["HOLDERS", "Members", "Stations", "find_members", "find_stations"]
