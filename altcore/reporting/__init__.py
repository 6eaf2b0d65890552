"""Results as tables, sentences and plot descriptions: plain data."""
