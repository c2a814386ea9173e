"""Claims that are censored at a limit."""

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

from tests.support import array, reason, run_r
from xl_nonlife import udfs
from xl_nonlife.core.extremes import gpd_fit, gpd_var, hill

DANISH = array("danish")


def censored_loglik(y, cap, xi, beta):
    tail = stats.genpareto(xi, scale=beta)
    return tail.logpdf(y[y < cap]).sum() + np.sum(y >= cap) * tail.logsf(cap)


def test_the_pareto_estimates_count_only_uncensored_claims():
    claims = [1, 2, 4, 8, 16, 50]  # from 2 on and cut at 16, the logarithms add up to 9·ln 2
    assert udfs.PARETO_MLE(claims, 2, None, 16) == pytest.approx(3 / (9 * np.log(2)))
    assert udfs.PARETO_MLE(claims, 2, True, 16) == pytest.approx(2 / (9 * np.log(2)))
    assert udfs.PARETO_MLE(claims, None, True, 16) == pytest.approx(2 / (14 * np.log(2)))
    assert udfs.HILL(claims, 5, "alpha", None, 16) == pytest.approx(3 / (9 * np.log(2)))
    assert udfs.HILL(claims, 5, "se", None, 16) == pytest.approx(3 / (9 * np.log(2)) * 3 / 2)
    assert udfs.HILL(claims, [[4], [5]], "table", None, 16)[1][3] == ""


def test_the_danish_losses_as_in_r():
    # The packages Pareto, ReIns and fitdistrplus
    assert udfs.PARETO_MLE(DANISH, 10, None, 50) == pytest.approx(1.615190162765)
    assert hill(DANISH, [50, 200], "next", 50).alpha == pytest.approx([1.916691892086, 1.354641055941])
    assert udfs.GPD_VAR(DANISH, 10, 0.999, None, None, 50) == pytest.approx(83.04169, rel=2e-4)
    assert udfs.GPD_ES(DANISH, 10, 0.99, 50) == pytest.approx(51.850266, rel=2e-4)
    assert udfs.GPD_TAIL(DANISH, 10, 100, 50) == pytest.approx(0.00066553519, rel=5e-4)


def test_the_fit_and_its_standard_errors_against_r():
    script = """
        exact <- data[data < 40]
        loss <- function(p) -sum(dgpd(exact, 0, p[2], p[1], log = TRUE)) -
            sum(data >= 40) * log(pgpd(40, 0, p[2], p[1], lower.tail = FALSE))
        best <- optim(c(0.5, 7), loss, hessian = TRUE, control = list(reltol = 1e-15))
        c(best$par, sqrt(diag(solve(best$hessian))), -best$value)
    """
    fit = gpd_fit(DANISH, 10, limit=50)
    expected = run_r(script, (DANISH[DANISH > 10] - 10).tolist(), ("evd",))
    assert [fit.xi, fit.beta, fit.xi_se, fit.beta_se, fit.loglik] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("xi", "share"), [(-0.3, 0.1), (0, 0.3), (0.5, 0.02), (1, 0.5), (3, 0.2)])
def test_the_fit_against_scipy_and_mpmath(xi, share):
    y = stats.genpareto(xi, scale=3).rvs(150, random_state=1)
    cap = np.quantile(y, 1 - share)
    fit = gpd_fit(y, 0, limit=cap)
    peer = stats.genpareto.fit(stats.CensoredData.right_censored(np.minimum(y, cap), y >= cap), xi, floc=0, scale=3)
    assert [fit.xi, fit.beta] == pytest.approx(peer[::2], abs=1e-3)
    assert fit.loglik == pytest.approx(censored_loglik(y, cap, fit.xi, fit.beta))

    def loglik(xi, beta):
        exact = sum(-mpmath.log(beta) - (1 + 1 / xi) * mpmath.log1p(xi * one / beta) for one in y[y < cap].tolist())
        return exact - int(np.sum(y >= cap)) / xi * mpmath.log1p(xi * float(cap) / beta)

    hessian = [[float(mpmath.diff(loglik, (fit.xi, fit.beta), (2 - i - j, i + j))) for i in (0, 1)] for j in (0, 1)]
    assert [fit.xi_se, fit.beta_se] == pytest.approx(np.sqrt(-np.linalg.inv(hessian).diagonal()), rel=1e-7)


@pytest.mark.parametrize("side", ["lower", "upper"])
def test_a_bound_loses_half_the_chi_square_quantile(side):
    y, quantile = DANISH[DANISH > 10] - 10, gpd_var(DANISH, 10, 0.999, limit=30)

    def loss(xi):
        beta = (getattr(quantile, side) - 10) / stats.genpareto.isf(0.001 * DANISH.size / y.size, xi)
        return -censored_loglik(y, 20, xi, beta)

    profile = -optimize.minimize_scalar(loss, bounds=(-0.3, 2)).fun
    assert quantile.fit.loglik - profile == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=1e-3)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (udfs.PARETO_MLE, (10, True)),
        (udfs.HILL, (100, "se", "next")),
        (udfs.GPD_FIT, (10, "beta_se", "mle")),
        (udfs.GPD_VAR, (10, 0.999, "upper", 0.9)),
        (udfs.GPD_ES, (10, 0.9)),
        (udfs.GPD_TAIL, (10, 100)),
    ],
)
def test_amounts_beyond_the_limit_and_a_limit_beyond_the_amounts_do_not_matter(function, arguments):
    assert function(DANISH, *arguments, 50) == function(np.minimum(DANISH, 50), *arguments, 50)
    assert function(DANISH, *arguments, 300) == function(DANISH, *arguments)


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (udfs.GPD_FIT, (10, "xi", "pwm", 50), "use the method mle"),
        (udfs.GPD_FIT, (10, "xi", None, 5), "not above u"),
        (udfs.GPD_FIT, (10, "xi", None, 10.1), "between u = 10 and limit"),
        (udfs.GPD_TAIL, (10, 20, 0), "limit is 0"),
        (udfs.GPD_VAR, (10, 0.9, "upper", 0.999999, -1), "limit is -1"),
        (udfs.HILL, (7, None, "next", 50), "7 largest claims are censored"),
        (udfs.HILL, (9, "se", None, 50), "at least 10"),
        (udfs.HILL, (9, None, None, 0.5), "every claim is at or above limit"),
        (udfs.PARETO_MLE, (50, None, 10), "below limit"),
        (udfs.PARETO_MLE, (49.9, None, 50), "no claim is between there and limit"),
    ],
)
def test_refusals(function, arguments, words):
    assert words in reason(function, DANISH, *arguments)
