"""The ways to a best estimate, a module for each."""
