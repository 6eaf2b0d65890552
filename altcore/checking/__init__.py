"""Choosing a model, and checking the one chosen."""
