"""Distributions that are made from data or from other distributions."""
