"""Many draws by inversion, from a table of a quantile function that is slow to work out.

The table holds a polynomial for each short piece of ln(−ln S). Each is checked against the quantile function itself,
which answers wherever the check fails, as at a corner, and beyond both ends. So a seed keeps its figures to 12 digits.
"""

from typing import TYPE_CHECKING

import numpy as np

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import NonlifeError
from xl_nonlife.core.memo import remember

if TYPE_CHECKING:
    from xl_nonlife.core.distributions.probabilities import Probabilities

_FIRST, _LAST, _PIECES_PER_UNIT = -12, 3, 36
_PIECES = (_LAST - _FIRST) * _PIECES_PER_UNIT
_DEGREE = 7
_TOLERANCE = 1e-13
# For fewer draws, making the table takes longer than it saves.
_FEWEST_DRAWS = 20_000
# Short arrays stay in the processor's cache.
_BLOCK = 2**13


def draw_by_inversion(dist: "Probabilities", rng: np.random.Generator, n: int) -> Floats:
    """The values of `dist.inverse_logsf` at minus n standard exponential draws."""
    draws = rng.standard_exponential(n)
    if n < _FEWEST_DRAWS or dist.is_discrete or (table := _table(dist)) is None:
        return dist.inverse_logsf(-draws)
    values = np.concatenate([_look_up(table, draws[start : start + _BLOCK]) for start in range(0, n, _BLOCK)])
    if (missing := np.flatnonzero(np.isnan(values))).size:
        values[missing] = dist.inverse_logsf(-draws[missing])
    return values


def _look_up(table: Floats, draws: Floats) -> Floats:
    position = ((np.log(draws) - _FIRST) * _PIECES_PER_UNIT + 1).clip(0, _PIECES + 1)
    piece = position.astype(np.intp)
    position -= piece
    values = table[0].take(piece)
    for coefficients in table[1:]:
        values *= position
        values += coefficients.take(piece)
    return values


@remember
def _table(dist: "Probabilities") -> Floats | None:
    """A row for each power, the highest first, and a column for each piece; NaN where `dist` must answer itself."""
    # Every other one of Chebyshev's points, with both ends, fixes the polynomial. Those between them check it.
    points = (1 - np.cos(np.linspace(0, np.pi, 2 * _DEGREE + 1))) / 2
    levels = -np.exp(_FIRST + (np.arange(_PIECES) + points[:, None]) / _PIECES_PER_UNIT)
    try:
        exact = dist.inverse_logsf(levels)
    except NonlifeError:
        # The table reaches further into the tail than the draws are likely to.
        return None
    table = np.linalg.solve(np.vander(points[::2]), exact[::2] - exact[0])
    table[-1] = exact[0]
    holds = (np.abs(np.vander(points, _DEGREE + 1) @ table - exact) <= _TOLERANCE * np.abs(exact).min(axis=0)).all(0)
    if (np.exp(levels[0]) - np.exp(levels[-1])) @ holds < 0.5:
        # Most draws would miss the table, as among the steps of listed claims.
        return None
    return np.pad(np.where(holds, table, np.nan), ((0, 0), (1, 1)), constant_values=np.nan)
