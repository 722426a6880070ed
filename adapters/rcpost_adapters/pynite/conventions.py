"""What PyNite's files and its models in memory have in common."""

import numpy as np

# A shell is read at its centre and its Gauss points, in natural coordinates.
SHELL_POINTS = np.array([(0, 0), (-1, -1), (1, -1), (1, 1), (-1, 1)]) / np.sqrt(3)
SHELL_LABELS = ["centre", "1", "2", "3", "4"]
# A member is read at its tenths.
STATIONS = np.linspace(0, 1, 11)
STATION_LABELS = ["i", *(f"{station:g}" for station in STATIONS[1:-1]), "j"]
UP_NOTICE = 'PyNite does not say which way is up. Z is taken unless [results] states another, as in up = "y".'
QUAD_NOTICE = (
    "the transverse shear of PyNite's quads is too low: by 20 to 40 % on a test plate, in version 3.2. "
    "Their shear is not checked."
)
MEMBER_NOTICE = (
    "a section's width lies along local y and its height along local z. PyNite's local y looks along global Y, so a "
    "beam of a model with Y up needs roll = 90."
)
