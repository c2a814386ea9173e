import numpy as np
import pytest

from tests.workbooks import named, opened, pasted, template, values
from xl_nonlife.core import distributions, fitting


def test_it_opens_with_the_lectures_figures():
    book = opened(template("claim_sizes"))
    assert values(book["Four families"], "C19:F20") == [pytest.approx([10_000] * 4), pytest.approx([20_000] * 4)]
    assert values(book["Tails"], "C8:F8") == [["light", "subexponential", "subexponential", "regularly varying"]]
    assert [round(named(book, f"ks_{name}")[0], 2) for name in ("statistic", "critical")] == [0.65, 0.61]
    assert named(book, "ks_verdict") == ["rejected"]
    for shares in ("C20:F22", "C25:F27"):
        assert np.sum(values(book["Cover"], shares), axis=0) == pytest.approx(1)


@pytest.mark.parametrize(
    ("tested", "fitted", "header", "terms"), [(800, 3000, [], (None, None)), (3, 40, [["Paid"]], (500, 30_000))]
)
def test_other_data_gives_the_cores_results(tested, fitted, header, terms):
    random = np.random.default_rng(2)
    sample, claims = random.weibull(0.5, tested), np.minimum(500 + random.lognormal(8, 1.2, fitted), terms[1] or np.inf)
    # In cents, so that the workbook holds exactly the claims that the core gets.
    claims = claims.round(2)
    settings = {"claim_mean": 3e9, "claim_sd": 1e9, "fit_deductible": terms[0], "fit_limit": terms[1]}
    book = pasted(
        "claim_sizes",
        ks_claims=header + sample[:, None].tolist(),
        fit_claims=header + claims[:, None].tolist(),
        **{name: [[value]] for name, value in settings.items()},
    )

    verdict = fitting.ks_test(sample, distributions.family("weibull", 0.5, 1))
    assert named(book, "ks_p_value") == [pytest.approx(verdict.p_value)]
    *steps, room = values(book["KS test"], f"G9:H{9 + tested}")
    assert np.array(steps) == pytest.approx(np.column_stack([np.arange(tested) + 1, np.sort(sample)]))
    assert room == [None, None]

    comparison = fitting.fit_compare(claims, None, *(term or np.nan for term in terms))
    assert named(book, "fit_ranking") == pytest.approx([each.fit.aic for each in comparison.ranked])
    assert named(book, "fit_bic") == [pytest.approx(comparison.ranked[0].fit.bic)]
    assert named(book, "fit_dist") == [comparison.best.text]

    draws = np.array(named(book, "gamma_draws"))
    assert (draws.size, draws.mean()) == (10_000, pytest.approx(3e9, rel=0.02))
    assert book["Diagnostics"]["C42"].value == pytest.approx(np.median(draws))
