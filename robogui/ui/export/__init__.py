"""Figures, animations and reports: painting them, writing them, and their dialogs."""
