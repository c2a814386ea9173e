"""A known table in any dress gives the clean numbers or a reason, and in ordinary dress the numbers."""

import os
import random

import numpy as np
import pytest

from tests.cells.layouts import dressing
from xl_nonlife import InputError, udfs

LAYOUTS = int(os.environ.get("XL_NONLIFE_LAYOUTS", "600"))


def a_triangle(chance, rng):
    size, scale = chance.randint(4, 10), chance.choice([30, 1e3, 4e4, 1e6])
    increments = scale * rng.lognormal(0, 0.25, (size, size)) * 0.6 ** np.arange(size) + 1
    values = increments.round(chance.choice([0, 2])).cumsum(axis=1)
    values[np.add.outer(np.arange(size), np.arange(size)) >= size] = np.nan
    return values, dressing.triangle(chance, values, chance.choice([12, 12, 3]))


def a_list(chance, rng):
    claims = rng.lognormal(chance.choice([7, 9, 12]), 1.3, chance.randint(12, 60)).round(chance.choice([0, 2]))
    return claims[:, None], dressing.claim_list(chance, claims.tolist())


def a_matrix(chance, rng):
    risks, periods = chance.randint(4, 10), chance.randint(3, 8)
    ratios = (rng.gamma(9, 0.08, (risks, 1)) * rng.gamma(20, 0.05, (risks, periods))).round(3)
    return ratios, dressing.risk_matrix(chance, ratios)


def fault(kind, draw, seed):
    clean, dressed = draw(random.Random(seed), np.random.default_rng(seed))
    try:
        found = udfs.NONLIFE_READ(dressed.cells, kind, "values")
        if kind == "triangle":
            udfs.CHAINLADDER(dressed.cells, form="cumulative")
    except InputError as refusal:
        return f"{seed} {dressed.traits} is refused: {refusal}" if dressed.is_ordinary else None
    found = np.array([[np.nan if cell == "" else cell for cell in row] for row in found])
    return None if np.array_equal(found, clean, equal_nan=True) else f"{seed} {dressed.traits} is MISREAD"


@pytest.mark.parametrize(("kind", "draw"), [("triangle", a_triangle), ("list", a_list), ("matrix", a_matrix)])
def test_no_layout_gives_another_number(kind, draw):
    assert not list(filter(None, (fault(kind, draw, seed) for seed in range(LAYOUTS))))
