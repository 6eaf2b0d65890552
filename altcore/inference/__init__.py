"""Estimators. None of them knows which model it has."""
