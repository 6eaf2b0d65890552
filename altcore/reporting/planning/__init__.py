"""Reports of test plans and simulation studies."""
