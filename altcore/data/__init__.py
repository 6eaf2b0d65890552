"""The test table, its checks, stress profiles and censoring plans."""
