"""The Planning page, and the dialog that simulates data."""
