"""Draws plot descriptions, on the screen and on paper."""
