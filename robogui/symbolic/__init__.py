"""The formulas behind the numbers: derived, checked, printed and turned into code."""
