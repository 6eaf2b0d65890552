"""Exports a report: the PDF with its preview, and the CSV files."""
