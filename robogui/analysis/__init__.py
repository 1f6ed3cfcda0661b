"""Answers built on the model: workspace, branch ranking, sizing and simulation."""
