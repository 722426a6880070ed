"""Parameter studies of one section, and the fracture model of a beam. Neither gives a verdict."""
