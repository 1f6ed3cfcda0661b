"""The Program page, its plots and its menus."""
