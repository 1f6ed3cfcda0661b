"""Mathematics as vector outlines, with no TeX."""
