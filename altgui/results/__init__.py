"""Shows a report in the window."""
