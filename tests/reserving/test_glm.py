import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.reserving.triangles import SHAPES, noisy, settled
from tests.support import array, reason, run_r
from xl_nonlife.core import reserving
from xl_nonlife.core.reserving.methods.glm import glm_reserve
from xl_nonlife.udfs import BACKTEST, GLM_RESERVE

_IN_R = """
    cells <- transform(as.data.frame(data$cells), origin = factor(origin), age = factor(age))
    lapply(data$powers, function(p) {
        variance <- list(name = "power", varfun = function(mu) mu^p, validmu = function(mu) all(mu > 0),
            dev.resids = function(y, mu, wt) wt * (y - mu)^2 / mu^p,
            initialize = expression({n <- rep(1, nobs); mustart <- y}))
        fit <- glm(y ~ origin + age, quasi("log", variance), cells[cells$known == 1, ], epsilon = 1e-14, maxit = 200)
        X <- model.matrix(~ origin + age, cells)[cells$future == 1, ]
        mu <- as.vector(exp(X %*% coef(fit))); phi <- summary(fit)$dispersion
        c(sum(mu), phi, sqrt(phi * sum(mu^p) + mu %*% X %*% vcov(fit) %*% t(X) %*% mu))
    })
"""


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_it_agrees_with_rs_glm_also_around_a_hole(shape):
    triangle, powers = noisy(*shape), [0, 1, 1.5, 2, 3]
    future = np.isnan(triangle)
    triangle[1, 1] = np.nan
    increments, (origin, age) = np.diff(triangle, prepend=0), np.indices(triangle.shape)
    cells = {"y": np.nan_to_num(increments), "origin": origin, "age": age, "known": 1 * ~np.isnan(increments)}
    data = {"cells": {k: v.ravel().tolist() for k, v in (cells | {"future": 1 * future}).items()}, "powers": powers}
    ours = [(fit.total_reserve, fit.dispersion, fit.total_se) for fit in (glm_reserve(triangle, p) for p in powers)]
    assert_allclose(ours, run_r(_IN_R, data, packages=("stats",)), rtol=1e-5)


def test_power_1_is_the_chain_ladder_where_lines_are_0_or_cancel():
    triangle = settled("taylor_ashe", 7)
    triangle[4] *= 0
    triangle[6, 3] = 0
    triangle[:2, 8:] += [[50], [-50]]
    assert_allclose(glm_reserve(triangle).ultimate, reserving.chain_ladder(triangle).ultimate, atol=1e-3)


def test_it_joins_the_back_test():
    assert BACKTEST(array("raa"), "rmse", method="GLM_RESERVE") == pytest.approx(reserving.backtest(array("raa")).rmse)


def test_refusals():
    assert "add up to less than 0" in reason(GLM_RESERVE, array("munich_incurred"))
    assert "only power 1" in reason(GLM_RESERVE, array("raa"), power=2)
    assert "no best fit" in reason(GLM_RESERVE, [[0, 50, 60], [0, 70], [40]])
    assert "no dispersion" in reason(GLM_RESERVE, [[100, 150], [120]], "total_se")
    assert "no standard errors" in GLM_RESERVE([[100, 150], [120]])[1][-1]
