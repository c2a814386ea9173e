"""Capital for several lines."""
