"""The report of an analysis, section by section."""
