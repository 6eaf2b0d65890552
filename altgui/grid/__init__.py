"""The data page: the grid, the counts beside it, and the stress profiles."""
