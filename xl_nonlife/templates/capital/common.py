"""What the sheets of the capital template share."""

PREMIUM_LINES = 8
# With the reserves of two triangles
LINES = PREMIUM_LINES + 2
COPULAS = ("gaussian", "t", "gumbel", "survival_clayton", "clayton")
SIDES = ("gross", "net")


def correlation_for(copula: str) -> str:
    """For a formula: only the first two copulas take a matrix."""
    return f'IF(OR({copula}="gaussian",{copula}="t"),matrix_used,common_correlation)'


def simulated(side: str, output: str, copula: str = "copula") -> str:
    """For a formula: an output of PORTFOLIO with the workbook's settings."""
    return f'PORTFOLIO({side}_lines,"{output}",level,{correlation_for(copula)},{copula},degrees,runs,seed)'
