"""Pages for choosing a model, checking it, and asking questions of it."""
