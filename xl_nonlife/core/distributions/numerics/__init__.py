"""Special functions, root finding and quadrature, which know nothing of any one distribution."""
