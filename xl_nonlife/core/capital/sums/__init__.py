"""The sum of independent lines, on the bands and grids of aggregate/grids. A question passes down this list.

independent_sum  the distribution with its text and its exact moments
answers          a probability, density, layer or quantile, refined until it settles
points           the weighted points for other expectations
convolution      the sum across one band, at one step
joint_atoms      the sums that have a probability of their own
terms            one line as the grids see it, measured from its floor
"""
