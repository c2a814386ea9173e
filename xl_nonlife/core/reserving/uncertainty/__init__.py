"""Standard errors and distributions of reserves."""
