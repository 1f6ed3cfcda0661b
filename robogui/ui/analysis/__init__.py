"""The Analysis panel: velocity, singularities, statics, dynamics, simulation, workspace."""
