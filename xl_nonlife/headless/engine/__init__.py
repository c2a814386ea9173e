"""Formulas rewritten for formualizer, the run on it, and the Python functions that it calls back."""
