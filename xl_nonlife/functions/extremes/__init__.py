"""Large claims and block maxima."""
