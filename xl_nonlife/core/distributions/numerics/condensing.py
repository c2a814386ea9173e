"""Shortening a long list of weighted values until its text fits in a cell, and opening that text again."""

import re

import numpy as np

from xl_nonlife.core.checks import Booleans, Floats, Integers

# How far a value, or the probability above it, may stray in the finest groups.
_FINEST = 2e-4
# A value that holds this share of the weight from it on keeps all its digits: the largest, and piles at limits.
_PROMINENT = 0.01
_ENTRY_CHARACTERS = 8.8
_PARTS = 7
_UNROUNDED = re.compile(r"[1-9][0-9.]{11,}")


def written(number: float) -> str:
    """All the digits that tell a number from its neighbours."""
    return repr(float(number) + 0.0).removesuffix(".0")


def steady_length(text: str) -> int:
    """As if every unrounded number had 17 digits. The last ones differ between processors, and must decide nothing."""
    return len(_UNROUNDED.sub("0" * 18, text))


def entries(values: Floats, weights: Floats, merged: Booleans) -> str:
    """`value*weight`, without a weight of 1, and `value~weight` for neighbours that were merged."""
    rows = zip(map(repr, (values + 0.0).tolist()), map(repr, weights.tolist()), merged.tolist(), strict=True)
    text = "".join([f"{value}{'~' if is_merged else '*'}{weight}," for value, weight, is_merged in rows])
    return text.replace("*1.0,", ",").replace(".0,", ",").replace(".0*", "*").replace(".0~", "~")[:-1]


def condensed_entries(values: Floats, weights: Floats, characters: int) -> str:
    """The entries of rising, distinct values in at most so many characters, with the same mean."""
    shares = weights / weights[::-1].cumsum()[::-1]
    typical = np.abs(values[values != 0][[0, values.size // 2 - 1, -1]]).min()
    gaps = np.diff(np.arcsinh(values / (typical / 100)), prepend=-np.inf)
    groups = characters / _ENTRY_CHARACTERS / (1 if (weights == np.rint(weights)).all() else 1.7)
    while True:
        starts = _group_starts(shares, gaps, int(groups))
        text = entries(*_rounded_groups(values, weights, starts, shares[starts] >= _PROMINENT))
        if (length := steady_length(text)) <= characters or groups < 20:
            return text
        groups = min(groups, starts.size) * 0.98 * characters / length


def _group_starts(shares: Floats, gaps: Floats, groups: int) -> Integers:
    """Groups in which values and probabilities stray equally far from an even spread. The largest values stay alone.

    The straying adds up like a random walk, by the squares of the gaps and shares, and grows with a group's width.
    """
    squares, widths, error = shares**2 + gaps**2, (shares + gaps) / (2 * _PARTS), _FINEST
    wider_gaps = np.maximum(gaps, np.roll(gaps, -1))
    while True:
        cells = np.minimum(squares / error**2 + widths / error, 1.001).cumsum().astype(np.intp)
        is_alone = (shares >= error) | (wider_gaps >= 4 * error)
        is_first = is_alone | np.roll(is_alone, 1)
        is_first[1:] |= cells[1:] > cells[:-1]
        if (crowding := np.count_nonzero(is_first) / groups) <= 1:
            return np.flatnonzero(is_first)
        error *= 1.01 * crowding**0.8


def _rounded_groups(
    values: Floats, weights: Floats, starts: Integers, is_prominent: Booleans
) -> tuple[Floats, Floats, Booleans]:
    totals, merged = np.add.reduceat(weights, starts), np.diff(starts, append=values.size) > 1
    means = np.where(merged, np.add.reduceat(weights * values, starts) / totals, values[starts])
    is_whole = is_prominent & ~merged
    is_whole[0] = not merged[0]
    centres = np.where(is_whole, means, _to_digits(means, 5 if merged.any() else 6))
    if (totals != np.rint(totals)).any():
        totals = totals * 10 ** (4 - np.floor(np.log10(np.median(totals))))
        totals = np.where(is_whole, _to_digits(totals, 8), _to_digits(totals, 5))
    # The merged group that adds most to the mean takes up what the rounding did to it.
    at = (merged * totals * np.abs(centres)).argmax()
    centres[at] += (weights @ values / weights.sum() * totals.sum() - totals @ centres) / totals[at]
    return centres, totals, merged


def _to_digits(numbers: Floats, digits: int) -> Floats:
    places = (digits - 1 - np.floor(np.log10(np.abs(numbers) + (numbers == 0)))).clip(-300, 300)
    up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
    return np.rint(numbers * up / down) * down / up


def spread(centres: Floats, weights: Floats, merged: Booleans) -> tuple[Floats, Floats]:
    """Each merged group as evenly spaced values about its mean, halfway to its neighbours on average."""
    order = centres.argsort(kind="stable")
    centres, weights, merged = centres[order], weights[order], merged[order]
    gaps = np.diff(centres, prepend=centres[0], append=centres[-1])
    reach = np.minimum((gaps[:-1] + gaps[1:]) / 4, np.minimum(gaps[:-1], gaps[1:]))[merged]
    parts = centres[merged, None] + reach[:, None] * np.linspace(-1, 1, 2 * _PARTS + 1)[1::2]
    return np.append(centres[~merged], parts), np.append(weights[~merged], np.repeat(weights[merged] / _PARTS, _PARTS))
