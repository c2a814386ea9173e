"""Checking a triangle, a method or the choices made for it."""
