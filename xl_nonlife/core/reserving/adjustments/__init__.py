"""Restating triangles and premiums, so that their periods are comparable."""
