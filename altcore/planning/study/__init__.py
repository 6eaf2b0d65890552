"""Simulation studies: many tests of each design, and how each estimator does."""
