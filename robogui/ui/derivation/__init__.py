"""The Derivation view."""
