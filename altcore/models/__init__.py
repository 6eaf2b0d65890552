"""Distributions, relationships, exposure, copulas and structures, and their composition."""
