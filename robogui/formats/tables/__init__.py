"""DH tables as people paste and save them."""
