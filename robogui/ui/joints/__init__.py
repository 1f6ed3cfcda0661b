"""Joint sliders and the tool pose."""
