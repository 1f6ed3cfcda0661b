"""URDF and xacro, with their meshes."""
