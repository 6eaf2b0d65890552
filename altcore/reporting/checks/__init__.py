"""Sections for the comparison, the model checks and the calculator."""
