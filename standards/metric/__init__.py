"""ISO metric threads: ISO 261 sizes, ISO 965-1 tolerances. Millimetres."""
