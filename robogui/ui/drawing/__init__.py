"""The tool that sets up a drawing."""
