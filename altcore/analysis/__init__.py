"""Table, model and settings in; an immutable result out."""
