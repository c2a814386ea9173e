"""The text of a distribution: what is written reads back, and anything else is read or refused with a reason."""

import contextlib

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from tests.support import reason
from xl_nonlife import NonlifeError
from xl_nonlife.core.distributions import Empirical, Excess, Layer, Scale, Shift, Splice, family, parse
from xl_nonlife.core.distributions.families.by_name import FAMILIES
from xl_nonlife.core.distributions.forms import parameter_names


def made(make, *parts):
    def attempt(values):
        try:
            return make(*values)
        except NonlifeError:
            reject()

    return st.tuples(*parts).map(attempt)


numbers = st.floats(1e-3, 1) | st.floats(1e-30, 1e30) | st.integers(1, 50)
plain = st.one_of(
    made(Empirical, st.lists(st.floats(-1e100, 1e100) | st.integers(-3, 3), min_size=1)),
    *(made(form, *[numbers] * len(parameter_names(form))) for form in FAMILIES.values()),
)
nested = st.recursive(
    plain,
    lambda inner: st.one_of(
        *(made(form, inner, numbers) for form in (Excess, Layer, Scale, Shift)),
        made(Layer, inner, numbers, numbers),
        made(Splice, inner, inner, numbers, st.none() | st.floats(0.01, 0.99)),
    ),
    max_leaves=3,
)
PIECES = [*"(((),,,=*;.- ", "gamma(", "layer(", "empirical(", "splice(", "poisson(3)", "compound", "scale", "rate"]
PIECES += ["1", "2.5", "0", "1e999", "1e-999", "nan", "inf", "٣", "__import__('os')"]


@settings(max_examples=100)
@given(nested)
def test_what_is_written_reads_back(dist):
    assert parse(dist.text) == dist
    assert parse(dist.text.upper()).text == dist.text


@settings(max_examples=250)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_is_read_or_refused(text):
    with contextlib.suppress(NonlifeError):
        assert parse(parse(text).text) == parse(text)


@settings(max_examples=100)
@given(st.integers(0, 70), st.integers(0, 3), st.sampled_from(PIECES))
def test_a_damaged_text_is_read_or_refused(start, length, piece):
    text = "splice(empirical(1,2*3,9), layer(gamma(2, scale=4), 1, limit=9), 5, 0.1)"
    with contextlib.suppress(NonlifeError):
        assert parse(text[:start] + piece + text[start + length :]).name


# Saved workbooks hold these texts, so none of them may ever change.
@pytest.mark.parametrize(
    ("typed", "written"),
    [
        (" GAMMA ( Rate = .1 , shape = +1E2 ) ", "gamma(shape=100, rate=0.1)"),
        ("exponential(scale=250)", "exponential(rate=0.004)"),
        ("weibull(2, rate=0.5)", "weibull(shape=2, scale=2)"),
        ("gpd(−1e-12,2)", "gpd(xi=-1e-12, beta=2, location=0)"),
        ("binomial(10.0, 0.3)", "binomial(n=10, p=0.3)"),
        ("empirical(3, -0, 1e20, 3 * 2)", "empirical(0,3*3,1e+20)"),
        ("layer(attachment=5, dist=poisson(3))", "layer(poisson(mean=3), attachment=5)"),
        (
            "splice(uniform(0,9), tail=pareto(2,5), threshold=5, tail_probability=0.1)",
            "splice(uniform(low=0, high=9), pareto(alpha=2, threshold=5), threshold=5, tail_probability=0.1)",
        ),
    ],
)
def test_the_stored_format(typed, written):
    assert parse(typed).text == written


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("gama(1,2)", "did you mean gamma"),
        ("gamma", "gamma(shape, rate)"),
        ("gamma(1)", "rate of gamma is missing"),
        ("gamma(-1,2)", "shape of gamma is -1"),
        ("gamma(1, rate=2, scale=3)", "given twice"),
        ("gamma(shape=1, shape=2)", "given twice"),
        ("gamma(1, rat=2)", "did you mean rate"),
        ("gamma(1, scale=0)", "scale of gamma is 0"),
        ("gamma(1,2", "closing bracket"),
        ("gamma(1,2) x", "the end of the text"),
        ("gamma(1,2,)", "a number"),
        ("gamma(1/2,2)", "'/'"),
        ("gamma(A1,2)", "enter a number"),
        ("gamma(1e999,2)", "too large"),
        ("gamma(1e-300,2)", "too extreme"),
        ("layer(5,2)", "enter a distribution"),
        ("empirical()", "select at least 1"),
        ("empirical(1*0.5)", "whole number"),
        ("empirical(1*1000000,2*1000000)", "limit of 1,048,576"),
        ("benktander1(1,2)", "at most"),
        ("shift(" * 16 + "poisson(1)" + ",1)" * 16, "limit of 16"),
        ("shift(" * 5000, "limit of 16"),
        ("1" * 40_000, "limit of 32,767"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals_name_the_cause(text, words):
    assert words in reason(parse, text)


@pytest.mark.parametrize(
    "text",
    [
        *("gamma(2;3)", "pareto(2,5;50)", "pareto(2,5, 50)", "poisson(2,5)", "gpd(0,5, 7)", "gpd(xi=0,5, beta=7)"),
        *("gpd(0.5, 1,500)", "gpd(0.5, 1,500.25)", "lomax(1,000)", "lomax(3, 1'000)", "lomax(3, 1 000)"),
        *("lomax(3, 1.000.000)", "empirical(1,5, 2,5)", "layer(pareto(2, 50), 1,500)", "binomial(9, 5%)"),
    ],
)
def test_local_number_formats_are_never_misread(text):
    assert "use a point for decimals" in reason(parse, text)


def test_sixteen_levels_calculate_and_a_seventeenth_is_not_written():
    dist = family("exponential", 1)
    for level in range(15):
        dist = Splice(dist, family("exponential", 1), 2 + level / 10, float(dist.sf(2 + level / 10)))
    assert parse(dist.text).limited_moment(1.9) == pytest.approx(1 - 2.718281828459045**-1.9)
    assert dist.cdf(dist.quantile(0.8)) == pytest.approx(0.8)
    assert "limit of 16" in reason(lambda: Scale(dist, 2).text)
