"""Fields on the mesh: plans and elevations as pictures, and the data of the report's 3D map."""
