"""The robot editor, and bringing robots in and out."""
