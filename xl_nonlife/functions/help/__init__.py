"""Functions about the add-in and about what it reads."""
