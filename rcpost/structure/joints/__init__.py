"""Where columns meet slabs: found from the mesh or listed by hand, with the forces that pass there."""
