"""Several lines together: their sum, their dependence, the allocation of capital, and ruin."""
