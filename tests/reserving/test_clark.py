import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from tests.reserving.triangles import SHAPES, cut, noisy, numbers, settled
from tests.support import array, reason, rows
from xl_nonlife.core import reserving
from xl_nonlife.udfs import CLARK

TRIANGLE, PREMIUM = array("taylor_ashe"), array("taylor_ashe_premium")
CURVES = {
    "loglogistic": lambda x, omega, theta: x**omega / (x**omega + theta**omega),
    "weibull": lambda x, omega, theta: 1 - np.exp(-((x / theta) ** omega)),
}
every_curve = pytest.mark.parametrize("growth", CURVES)


def test_taylor_ashe_agrees_with_r():
    # Table65(ClarkLDF(GenIns, maxage=20)) in the manual of R ChainLadder, whose optimiser stops a little early
    se = [261622, 375333, 420492, 483350, 530086, 653577, 847276, 1113865, 1344652, 2892104]
    assert_allclose(numbers(CLARK(TRIANGLE, "se", max_age=20)), se, rtol=0.02)
    assert CLARK(TRIANGLE, "total_se", max_age=20) == pytest.approx(4848938, rel=0.003)
    assert CLARK(TRIANGLE, "total_reserve", max_age=20) == pytest.approx(28914723, rel=0.001)


@every_curve
@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_an_exact_curve_is_recovered_on_every_shape_despite_a_hole(growth, shape):
    origins, ages, newest, step = shape
    time, ultimate = np.arange(1, ages + 1), 1000 + 50.0 * np.arange(origins)
    shares = CURVES[growth](time - 0.5, 1.3, 2.5 * step)
    triangle = cut(np.outer(ultimate, shares), newest, step)
    triangle[0, 2] = np.nan
    for premium in (None, ultimate / 0.7):
        fit = reserving.clark(triangle, growth, premium)
        assert_allclose([fit.omega, fit.theta, *fit.ultimate], [1.3, 2.5 * step, *ultimate])
    assert fit.loss_ratio == pytest.approx(0.7)


@every_curve
@pytest.mark.parametrize("cape_cod", [False, True])
def test_errors_agree_with_the_full_information_matrix(growth, cape_cod):
    triangle = noisy(7, 5)
    past, premium = ~np.isnan(triangle), np.linspace(1500, 2000, 7)
    paid = np.diff(triangle, prepend=0)[past]
    fit = reserving.clark(triangle, growth, premium if cape_cod else None, max_age=12)
    levels = [fit.loss_ratio] if cape_cod else fit.latest / CURVES[growth](fit.age + 0.5, fit.omega, fit.theta)
    best = np.log([fit.omega, fit.theta, *levels])
    nudges = 1e-4 * np.eye(len(best))

    def means(at):
        shares = np.diff(CURVES[growth](np.arange(12) + 0.5, *np.exp(at[:2])), prepend=0)
        return np.outer(np.exp(at[2:]) * (premium if cape_cod else 1), shares)

    def slopes(function, at):
        return np.array([function(at + nudge) - function(at - nudge) for nudge in nudges]) / 2e-4

    def loglik(at):
        fitted = means(at)[:, :5][past]
        return paid @ np.log(fitted) - fitted.sum()

    def reserves(at):
        return (means(at) * (np.arange(12) > fit.age[:, None])).sum(axis=1)

    fitted, gradients = means(best)[:, :5][past], slopes(reserves, best)
    dispersion = ((paid - fitted) ** 2 / fitted).sum() / (past.sum() - len(best))
    parameter = gradients.T @ np.linalg.solve(-slopes(lambda at: slopes(loglik, at), best), gradients)
    covariance = dispersion * (parameter + np.diag(reserves(best)))
    assert_allclose(slopes(loglik, best), 0, atol=1e-3)
    assert_allclose(fit.reserve, reserves(best))
    assert_allclose([*fit.se, fit.total_se], np.sqrt([*np.diag(covariance), covariance.sum()]), rtol=1e-4)


@every_curve
def test_late_zeros_and_single_refunds_are_data(growth):
    assert CLARK(settled("raa", 6), "total_reserve", growth=growth) < CLARK(
        array("raa"), "total_reserve", growth=growth
    )


def test_the_table_warns_of_a_long_tail():
    assert "max_age" in CLARK(TRIANGLE)[1][-1]
    assert "notes" not in CLARK(TRIANGLE, growth="weibull")[0]


def test_what_no_curve_fits_is_refused():
    assert "does not level off" in reason(CLARK, cut(np.tile(100 * 2.0 ** np.arange(5), (5, 1))))
    assert "fall" in reason(CLARK, cut(np.tile([100.0, 98, 95, 94], (4, 1))))
    assert "3 development periods" in reason(CLARK, TRIANGLE[:, :2])
    assert "at least 10" in reason(CLARK, TRIANGLE, max_age=5)
    assert "premium is 0" in reason(CLARK, TRIANGLE, premium=[0, *PREMIUM[1:].tolist()])
    assert "give premium" in reason(CLARK, TRIANGLE, "loss_ratio")


def with_ages(name):
    header, *origins = rows(name)
    return np.array([origin[1:] for origin in origins], dtype=float), np.array(header[1:], dtype=float)


# ClarkLDF(origin.width = 12) of R ChainLadder
@pytest.mark.parametrize(("name", "reserve"), [("ages_3_15", 7652.201787), ("yearly_by_quarters", 2677.988583)])
def test_real_ages_agree_with_r(name, reserve):
    triangle, ages = with_ages(name)
    assert reserving.clark(triangle, ages=ages, origin_length=12).total_reserve == pytest.approx(reserve, rel=0.001)


@every_curve
@pytest.mark.parametrize("ages", [[3, 15, 27, 39, 51, 63], [3, 6, 12, 24, 36, 48], [15, 27, 39, 51, 63, 123]])
def test_real_ages_agree_with_a_direct_optimisation(growth, ages):
    triangle, months = noisy(6, 6), np.array(ages)
    paid, average = np.diff(triangle, prepend=0), np.where(months < 12, months / 2, months - 6)

    def loss(logs):
        shares = CURVES[growth](average, *np.exp(logs))
        return -np.nansum(paid * np.log(np.diff(shares, prepend=0) / shares[::-1, None]))

    omega, theta = np.exp(minimize(loss, [0, 3], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-9}).x)
    fit = reserving.clark(triangle, growth, max_age=8, ages=ages, origin_length=12)
    to_ultimate = CURVES[growth](ages[-1] + 24 - 6, omega, theta) / CURVES[growth](average[::-1], omega, theta)
    assert_allclose([fit.omega, 12 * fit.theta, *fit.ultimate], [omega, theta, *fit.latest * to_ultimate], rtol=1e-5)


@pytest.mark.parametrize(("months", "origin_length"), [(12, 12), (3, 3), (6, None)])
@pytest.mark.parametrize("max_age", [None, 10, 11.5, 20])
def test_ages_of_whole_origins_change_nothing(months, origin_length, max_age):
    plain = reserving.clark(TRIANGLE, max_age=max_age)
    timed = reserving.clark(TRIANGLE, max_age=max_age, ages=months * np.arange(1, 14), origin_length=origin_length)
    assert [timed.theta, *timed.ultimate, *timed.se] == [plain.theta, *plain.ultimate, *plain.se]


def test_max_age_at_the_last_column_leaves_no_tail():
    triangle, ages = with_ages("ages_3_15")
    fit = reserving.clark(triangle[:, :5], max_age=5, ages=ages, origin_length=12)
    assert_allclose(fit.ultimate, fit.completed[:, -1])


def test_ages_that_do_not_fit_are_refused():
    assert "10 columns" in reason(reserving.clark, TRIANGLE, ages=[12, 24])
    assert "rise" in reason(reserving.clark, TRIANGLE, ages=np.arange(10, 0, -1))
    assert "above 0" in reason(reserving.clark, TRIANGLE, ages=np.arange(10))
    assert "origin_length" in reason(reserving.clark, TRIANGLE, ages=np.arange(1, 11), origin_length=0)
