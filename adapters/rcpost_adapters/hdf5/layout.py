"""The names that the reader and the writer of a forces file agree on."""

from rcpost.model import Kind

FORMAT = 1
TABLE_NAMES = {Kind.SHELL: "shells", Kind.FRAME: "frames"}
MESH_ARRAYS = ("points", "cell_types", "offsets", "connectivity")
AXES_ARRAYS = ("x", "z", "angles")
