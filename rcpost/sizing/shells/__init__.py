"""From what each shell needs to base meshes, zones and punching steel."""
