"""The test planner: the search for the best plan, and its check by a study."""
