"""Several lines together: their sum, their dependence, the allocation of capital, and ruin."""

from xl_nonlife.core.capital.copulas import copula_sample
from xl_nonlife.core.capital.correlation import nearest_correlation
from xl_nonlife.core.capital.portfolio import portfolio
from xl_nonlife.core.capital.ruin import adjustment_coefficient, ruin_probability
from xl_nonlife.core.capital.sums.independent_sum import independent_sum

__all__ = [
    "adjustment_coefficient",
    "copula_sample",
    "independent_sum",
    "nearest_correlation",
    "portfolio",
    "ruin_probability",
]
