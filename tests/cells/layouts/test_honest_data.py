"""Clean data must not be taken for totals or keys: it is read whole or, very seldom, refused."""

import numpy as np
import pytest

from xl_nonlife import InputError, udfs

DRAWS = {
    "counts": lambda rng, size: rng.poisson(rng.choice([0.3, 1, 3, 30]), size),
    "round claims": lambda rng, size: 1000 * np.ceil(rng.lognormal(3, 1.5, size)),
    "exact claims": lambda rng, size: rng.lognormal(rng.uniform(0, 12), rng.uniform(0.2, 2), size).round(2),
    "sorted claims": lambda rng, size: np.sort(rng.lognormal(rng.uniform(3, 12), 1, size).round(), axis=None).reshape(
        size
    ),
}


@pytest.mark.parametrize("draw", DRAWS.values(), ids=DRAWS)
@pytest.mark.parametrize("kind", ["list", "matrix"])
def test_clean_numbers_stay_data(draw, kind):
    rng, refusals = np.random.default_rng(1), 0
    for _ in range(300):
        values = draw(rng, (rng.choice([4, 6, 10, 30]), rng.choice([1, 1, 3]) if kind == "list" else 5)).astype(float)
        try:
            found = udfs.NONLIFE_READ(values, kind, "values")
        except InputError:
            refusals += 1
        else:
            assert np.array_equal(np.ravel(found), values.ravel())
    assert refusals <= 3


@pytest.mark.parametrize("columns", [["peril"], ["claim", "peril"], ["year", "peril"], ["claim", "closed"], ["name"]])
def test_a_register_of_round_claims_loses_none(columns):
    rng = np.random.default_rng(2)
    for _ in range(200):
        claims = 10_000 * np.ceil(10 * (1 + rng.pareto(1.8, size := rng.integers(8, 25))))
        labels = {
            "peril": rng.choice(["Fire", "Storm", "Flood", "Fire following"], size, p=[0.65, 0.2, 0.1, 0.05]).tolist(),
            "claim": [f"C-{n + 100}" for n in range(size)],
            "year": np.sort(rng.integers(2018, 2024, size)).tolist(),
            "closed": [day if rng.random() < 0.8 else None for day in rng.integers(44_000, 45_000, size).tolist()],
            "name": rng.choice(["Acme", "Acme North", "Birch", "Cole"], size).tolist(),
        }
        cells = [[*columns, "Amount"], *zip(*(labels[name] for name in columns), claims.tolist(), strict=True)]
        cells[0] = ["Date" if name == "closed" else name for name in cells[0]]
        assert np.array_equal(np.ravel(udfs.NONLIFE_READ(cells, "list", "values")), claims)
