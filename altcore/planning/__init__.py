"""Simulation studies and test plans."""
