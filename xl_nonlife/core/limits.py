"""Sizes beyond which work is refused before memory is taken."""

from xl_nonlife.core.errors import InputError

LIST_VALUES = 1_048_576
RANGE_CELLS = 4 * LIST_VALUES
# Each costs a survival function in every one of the hundreds of steps of a fit.
DEDUCTIBLES_AND_LIMITS = 250_000
TRIANGLE_SIDE = 600
SIMULATIONS = 1_000_000
# Simulations times the cells of a triangle, which take the time, and times its origins, which take the memory.
BOOTSTRAP_CELLS = 2_000_000_000
BOOTSTRAP_RESERVES = 50_000_000
GRID_POINTS = 2**24
COMPOUND_POINTS = 2**22
COUNT_VALUES = 1_000
SIMULATED_CLAIMS = 100_000_000
# In draws from a plain family, which is what `_draw_work` of a distribution counts.
SIMULATION_WORK = 4_000_000_000
INTEGRALS = 10_000
COUNT_TERMS = 4_000_000
COMPARED_LEVELS = 100
BUSINESS_LINES = {"fft": 200, "panjer": 100, "simulation": 20}
BAYES_EXCEEDANCES = 100_000
STABILITY_THRESHOLDS = 10_000
STABILITY_EXCEEDANCES = 20_000_000
EXCEEDANCE_TERMS = 10**8
QUANTILE_BOUNDS = 50_000
TEXT_LEVELS = 16
TEXT_CHARACTERS = 32_767
WORKBOOK_BYTES = 2**30
CACHE_BYTES = 128 * 2**20
# Cubes of larger amounts overflow, and an overflow half way can end in a plausible wrong number.
AMOUNT = 1e100


def refuse_above(limit: float, size: float, what: str, cure: str) -> None:
    """Raise if `size`, the number of `what`, is above `limit`."""
    if size > limit:
        shown = f"{size:,.0f}" if size < 1e15 else f"{size:.3g}"
        raise InputError(f"{shown} {what} are more than the limit of {limit:,.0f}; {cure}")
