"""The engine behind `fft` and `panjer`. A question passes down this list.

grid_method      the distribution, which checks each question and puts it to the next two
settled_answers  a probability, density, layer or quantile, with the measure of its error
weighted_points  the points for other expectations
refinement       halves the step until an answer settles
band_grid        the total across one band, at one step
atoms            the amounts that have a probability of their own
bands            divides the amounts into bands
lattice          the total of claims on whole steps, by the transform or by panjer.py
"""
