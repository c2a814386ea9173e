"""Special functions in logarithms, accurate at both ends and beyond the point where scipy's underflow."""

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.numerics.elementwise import fill

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
# Below this, a probability from scipy is about to lose digits to underflow.
TINY = 1e-280


def log1mexp(x: ArrayLike) -> Floats:
    """ln(1 − exp(x)) for x ≤ 0."""
    return np.where(np.greater(x, -0.693), np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def log1p_over(xi: float, z: Floats) -> Floats:
    """ln(1 + xi·z)/xi, smooth through xi = 0."""
    if abs(xi) < 1e-100:
        return z
    product = np.maximum(xi * z, -1)
    return fill(np.log1p(product), product == np.inf, lambda z: np.log(abs(xi)) + np.log(np.abs(z)), z) / xi


def log_ratio(x: Floats, unit: float) -> Floats:
    """ln(x/unit), even where the ratio overflows or underflows."""
    result = np.log(x / unit)
    return fill(result, np.abs(result) > 700, lambda x: np.log(x) - np.log(unit), x)


def log_gamma_ratio(a: float, k: float) -> float:
    """ln(Γ(a + k)/Γ(a)), without the cancellation at a large a."""
    if min(a, a + k) < 30:
        return special.gammaln(a + k) - special.gammaln(a)
    return (a - 0.5) * np.log1p(k / a) + k * (np.log(a + k) - 1) + _stirling_error(a + k) - _stirling_error(a)


def _stirling_error(k: ArrayLike) -> Floats:
    inverse = 1 / np.asarray(k, dtype=float)
    square = inverse * inverse
    return inverse * (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680)))


def log_poisson_term(k: ArrayLike, mean: ArrayLike) -> Floats:
    """ln(mean^k exp(−mean) / k!) for any real k above −1, without the cancellation at a large k."""
    k, mean = np.asarray(k, dtype=float), np.asarray(mean, dtype=float)
    direct = np.where(mean < np.inf, special.xlogy(k, mean) - mean - special.gammaln(k + 1), -np.inf)
    if (k < 1000).all():
        return direct
    v = (k - mean) / (k + mean)
    series = sum(v ** (2 * j + 1) / (2 * j + 1) for j in range(1, 9))
    deviance = np.where(np.abs(v) < 0.1, (k - mean) * v + 2 * k * series, k * np.log(k / mean) + mean - k)
    saddle = -deviance - _stirling_error(k) - 0.5 * np.log(k) - LOG_ROOT_TWO_PI
    return np.where((k < 1000) | ~np.isfinite(saddle), direct, saddle)


def log_binomial_term(successes: ArrayLike, failures: ArrayLike, p: ArrayLike, q: ArrayLike) -> Floats:
    """ln of the binomial probability for real counts, with q = 1 − p."""
    n = np.add(successes, failures)
    return log_poisson_term(successes, n * p) + log_poisson_term(failures, n * q) - log_poisson_term(n, n)


def gamma_remainder(a: float, x: Floats) -> Floats:
    """R in Legendre's continued fraction Γ(a, x) = x^a exp(−x) / (x + 1 − a + R), for x far above a."""
    remainder = np.zeros_like(x)
    for j in range(40, 0, -1):
        remainder = j * (a - j) / (x + 2 * j + 1 - a + remainder)
    return remainder


def is_far_in_gamma(a: float, x: Floats) -> Booleans:
    return x > a + 30 + 10 * np.sqrt(a)


def is_short_in_scipy(a: ArrayLike, lower: Floats) -> Booleans:
    """Where scipy cuts its series for P(a, x) short: from 4.5 standard deviations below a large a."""
    return np.greater(a, 1e5) & (lower < 1e-5)


def _log_gamma_cdf_far(a: Floats | float, x: Floats | float) -> Floats:
    """ln P(a, x) by a continued fraction, for x far below a."""
    fraction: Floats | float = 1.0
    for j in range(60, 0, -1):
        even = j * x / (a + 2 * j - 1) / (a + 2 * j)
        fraction = 1 - (a + j - 1) / (a + 2 * j - 2) * x / (a + 2 * j - 1) / (1 + even / fraction)
    return log_poisson_term(a, x) - np.log(fraction)


def log_gamma_cdf(a: Floats, x: float) -> Floats:
    """ln P(a, x), the regularised lower incomplete gamma function."""
    lower = special.gammainc(a, x)
    result = fill(np.log(lower), lower > 0.9, lambda a: np.log1p(-special.gammaincc(a, x)), a)
    return fill(result, (lower < TINY) | is_short_in_scipy(a, lower), lambda a: _log_gamma_cdf_far(a, x), a)


def log_gamma_sf(a: float, x: Floats) -> Floats:
    """ln Q(a, x), the regularised upper incomplete gamma function."""

    def near(x: Floats) -> Floats:
        lower = special.gammainc(a, x)
        return np.log1p(-fill(lower, is_short_in_scipy(a, lower), lambda x: np.exp(_log_gamma_cdf_far(a, x)), x))

    def far(x: Floats) -> Floats:
        return np.log(a) + log_poisson_term(a, x) - np.log(x + 1 - a + gamma_remainder(a, x))

    upper = special.gammaincc(a, x)
    return fill(fill(np.log(upper), upper > 0.9, near, x), (upper < TINY) & is_far_in_gamma(a, x), far, x)


def log_beta_cdf(a: ArrayLike, b: ArrayLike, log_x: ArrayLike, log_y: ArrayLike) -> Floats:
    """ln I_x(a, b), the regularised incomplete beta function, from the logarithms of x and y = 1 − x."""

    def lower(a: Floats, b: Floats, x: Floats, y: Floats) -> Floats:
        return fill(fill(0.0, x <= 0.5, special.betainc, a, b, x), x > 0.5, special.betaincc, b, a, y)

    def far(a: Floats, b: Floats, log_x: Floats, log_y: Floats) -> Floats:
        x, fraction = np.exp(log_x), np.ones_like(a)
        for j in range(40, 0, -1):
            even = j * (b - j) * x / ((a + 2 * j - 1) * (a + 2 * j))
            fraction = 1 - (a + j - 1) * (a + b + j - 1) * x / ((a + 2 * j - 2) * (a + 2 * j - 1)) / (
                1 + even / fraction
            )
        return a * log_x + b * log_y - np.log(a * fraction) - special.betaln(a, b)

    a, b, log_x, log_y = np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, dtype=float)) for v in (a, b, log_x, log_y)))
    x, y = np.exp(log_x), np.exp(log_y)
    # For two whole numbers scipy takes a short cut that loses as many digits as the larger one has.
    a, b = (np.where(shape > 1e4, np.nextafter(shape, np.inf), shape) for shape in (a, b))
    value = lower(a, b, x, y)
    result = fill(np.log(value), value > 0.9, lambda *swapped: np.log1p(-lower(*swapped)), b, a, y, x)
    return fill(result, (value < TINY) | (x < TINY), far, a, b, log_x, log_y)
