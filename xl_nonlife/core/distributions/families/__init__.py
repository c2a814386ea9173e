"""The plain families, such as the gamma. A new one is a small class and an entry in by_name.py."""
