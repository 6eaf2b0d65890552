"""The steps of the reader: bytes, a grid of text, a table, its roles, a sheet."""
