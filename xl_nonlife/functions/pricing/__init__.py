"""Layers and premium principles."""
