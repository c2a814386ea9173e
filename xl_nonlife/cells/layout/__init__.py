"""One range: its grid, its axes, the role of each line, and the notes on what was left out."""
