import numpy as np
import pytest
from scipy import stats

from tests.support import reason, run_r
from xl_nonlife import udfs
from xl_nonlife.core.fitting import fit, frequency_fit

COUNTS, VOLUMES = [41, 12, 96, 50, 33, 0, 71, 25], [500, 210, 640, 800, 300, 40, 550, 480]


def test_the_dispersion_test_is_pearsons():
    fitted = frequency_fit(COUNTS, VOLUMES)
    peer = stats.chisquare(COUNTS, np.multiply(VOLUMES, sum(COUNTS) / sum(VOLUMES)))
    assert (fitted.dispersion * 7, fitted.p_value) == pytest.approx(tuple(peer), rel=1e-9, abs=0)


def test_the_negative_binomial_is_that_of_glm_nb():
    script = """
        model <- glm.nb(data$counts ~ offset(log(data$volumes)), control = glm.control(epsilon = 1e-12, maxit = 99))
        c(model$theta, exp(coef(model)), sqrt(vcov(model)))
    """
    size, rate, relative_se = run_r(script, {"counts": COUNTS, "volumes": VOLUMES}, ("MASS",))
    fitted = frequency_fit(COUNTS, VOLUMES, "negbinomial")
    assert (fitted.dist.size, fitted.rate) == pytest.approx((size, rate), rel=1e-6)
    # R has the expected information, not the observed.
    assert fitted.rate_se == pytest.approx(rate * relative_se, rel=0.05)


def test_the_standard_error_of_the_size_is_the_curvature_of_scipys_likelihood():
    fitted = fit(COUNTS, "negbinomial")
    size, mean = fitted.parameters
    below, at, above = (stats.nbinom.logpmf(COUNTS, n, n / (n + mean)).sum() for n in (size - 1e-4, size, size + 1e-4))
    assert fitted.se[0] == pytest.approx(1e-4 / np.sqrt(2 * at - below - above), rel=1e-4)


def test_the_unit_of_volume_changes_only_the_rate():
    one, other = (frequency_fit(COUNTS, np.multiply(VOLUMES, unit), "negbinomial") for unit in (1, 1e6))
    assert (other.dist.size, other.rate * 1e6) == pytest.approx((one.dist.size, one.rate))


def test_volumes_may_be_one_number_and_empty_periods_do_not_count():
    assert udfs.FREQUENCY_FIT([4, 0, 8], "rate", 2) == 2
    assert udfs.FREQUENCY_FIT(["Claims", 4, 0, 8], "dispersion", ["Volume", 1, 0, 1]) == pytest.approx(8 / 6)


def test_a_rate_needs_no_test():
    assert udfs.FREQUENCY_FIT([0, 0])[1][1] == 0
    assert "at least 2 periods" in reason(udfs.FREQUENCY_FIT, 7, "p_value")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([1.5, 2], None, None, "negbinomial"), "fit poisson, which takes developed"),
        (([-1, 2],), "counts holds -1"),
        (([1, 2], None, [0, 1]), "its volume is 0"),
        (([1, 2], None, [1, None]), "volumes, row 2 is empty"),
        (([5, 6, 5], None, None, "negbinomial"), "fit poisson instead"),
        (([0, 0], None, None, "negbinomial"), "fit poisson instead"),
    ],
)
def test_refusals(arguments, words):
    assert words in reason(udfs.FREQUENCY_FIT, *arguments)
