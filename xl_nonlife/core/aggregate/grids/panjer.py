"""Panjer's recursion, solved a block of points at a time.

With claim probabilities f, and the mean m and contagion c of the count, the probabilities g of the total satisfy

    k·g[k] = Σ (c·(k − j) + j)·w[j]·g[k − j]   over j ≥ 1,   w = m·f / (1 + c·m·(1 − f[0])).

Within a block that is a triangular system. What a finished run of 1, 2, 4, … blocks adds to the sums of the next
run of that length is one convolution, so n points take n·log²n operations where the plain loop takes n².
"""

import math

import numpy as np

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions.generating_functions import PanjerCount

_BLOCK = 128
_RESCALE_ABOVE = 1e200


def panjer_survival(count: PanjerCount, claim_survival: Floats) -> Floats:
    """P(S > k) at each k for which `claim_survival` gives P(X > k)."""
    recursion = _Recursion(count, claim_survival)
    for start in range(0, recursion.totals.size, _BLOCK):
        recursion.solve_block(start)
        recursion.carry_forward(start + _BLOCK)
    totals = recursion.totals[: claim_survival.size]
    largest = np.abs(totals).max()
    probabilities = totals / largest * np.exp(recursion.log_unit + np.log(largest))
    # Starting from P(S > 0), not from 1, keeps the digits when claims are rare.
    probabilities[0] = np.expm1(count.log_pgf(-claim_survival[0]))
    return -probabilities.cumsum()


class _Recursion:
    """`totals` holds g in units of exp(`log_unit`), as g[0] itself underflows from about 745 expected claims.

    Beyond the blocks that are solved, it holds the part of each sum that is known so far.
    """

    def __init__(self, count: PanjerCount, claim_survival: Floats) -> None:
        size = _BLOCK * math.ceil(claim_survival.size / _BLOCK)
        self.contagion = count.contagion
        self.points = np.arange(size, dtype=float)
        self.weights = np.zeros(size)
        self.weights[1 : claim_survival.size] = -np.diff(claim_survival)
        self.weights *= count.mean / (1 + count.contagion * count.mean * claim_survival[0])
        # No claim reaches further than this, so no longer run is needed.
        self.reach = max(_BLOCK, 1 << int(np.flatnonzero(self.weights).max(initial=0)).bit_length())
        self.rescaled_at = [0, 0, 0]
        self.totals = np.zeros(size)
        self.totals[0] = 1.0
        self.log_unit = float(count.log_pgf(-claim_survival[0]))
        lags = np.maximum(np.subtract.outer(np.arange(_BLOCK), np.arange(_BLOCK)), 0)
        self.by_lag = np.asfortranarray(-lags * self.weights[lags])
        self.by_point = np.asfortranarray(-count.contagion * self.weights[lags])
        self.transforms: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def solve_block(self, start: int) -> None:
        from scipy.linalg.blas import dtrsv

        points, block = self.points[start : start + _BLOCK], self.totals[start : start + _BLOCK]
        system = self.by_lag + self.by_point * points if self.contagion else self.by_lag
        np.fill_diagonal(system, np.maximum(points, 1))
        done = 0
        while done < _BLOCK:
            solved = dtrsv(system[done:, done:], block[done:], lower=1)
            too_large = np.abs(solved) > _RESCALE_ABOVE
            if not too_large.any():
                block[done:] = solved
                return
            end = done + int(too_large.argmax()) + 1
            block[done:end] = solved[: end - done]
            block[end:] -= system[end:, done:end] @ block[done:end]
            unit = abs(block[end - 1])
            # What has been rescaled three times is 0 by now.
            self.totals[self.rescaled_at[-3] : start + _BLOCK + self.reach] *= 1 / unit
            self.rescaled_at.append(start + end)
            self.log_unit += math.log(unit)
            done = end

    def carry_forward(self, end: int) -> None:
        run = min(end & -end, self.reach)
        ahead = self.totals[end : end + run]
        if not ahead.size:
            return
        if run not in self.transforms:
            weights, lags = self.weights[: 2 * run], self.points[: 2 * run]
            self.transforms[run] = np.fft.rfft(lags * weights, 2 * run), np.fft.rfft(self.contagion * weights, 2 * run)
        by_lag, by_point = self.transforms[run]
        finished = self.totals[end - run : end]
        product = by_lag * np.fft.rfft(finished, 2 * run)
        if self.contagion:
            product += by_point * np.fft.rfft(self.points[end - run : end] * finished, 2 * run)
        ahead += np.fft.irfft(product)[run : run + ahead.size]
