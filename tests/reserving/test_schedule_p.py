"""Every method on the paid and incurred Schedule P triangles that the chainladder package ships.

The slow comparisons take a sample. Set XL_NONLIFE_FULL_SWEEP=1 to run them on all triangles.
"""

import os
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from xl_nonlife import NoAnswerError
from xl_nonlife.core import reserving
from xl_nonlife.core.reserving import Selection
from xl_nonlife.core.reserving.methods.additive import additive
from xl_nonlife.core.reserving.methods.case_outstanding import case_outstanding
from xl_nonlife.core.reserving.methods.glm import glm_reserve
from xl_nonlife.core.reserving.triangles.tails import fit_tail
from xl_nonlife.core.reserving.uncertainty.mack_bootstrap import bootstrap_mack

cl = pytest.importorskip("chainladder")

PAST = np.add.outer(range(10), range(10)) < 10
FULL_SWEEP = bool(os.environ.get("XL_NONLIFE_FULL_SWEEP"))
KEYS, COLUMNS = ["GRCODE", "LOB"], ["CumPaidLoss", "IncurLoss", "EarnedPremNet"]


class Book:
    """Triangles of shape (companies, 2, 10, 10), paid and incurred, and premiums of shape (companies, 10)."""

    def __init__(self, records):
        self.records = records
        values = np.full((len(records) // 55, 3, 10, 10), np.nan)
        values[..., PAST] = records[COLUMNS].to_numpy().reshape(-1, 55, 3).transpose(0, 2, 1)
        self.triangles, self.premiums = values[:, :2], values[:, 2, :, 0]

    def take(self, chosen):
        return Book(self.records[np.repeat(chosen, 55)])

    def sample(self, every):
        return self if FULL_SWEEP else self.take(np.arange(len(self.triangles)) % every == 0)

    def for_peer(self):
        records = self.records.assign(key=np.repeat(np.arange(len(self.triangles)), 55))
        both = cl.Triangle(records, "AccidentYear", "DevelopmentYear", COLUMNS, "key", cumulative=True)
        return both[COLUMNS[:2]], both[COLUMNS[2]].latest_diagonal


@pytest.fixture(scope="module")
def book():
    records = pd.read_csv(Path(cl.__file__).parent / "utils" / "data" / "clrd.csv")
    return Book(records.sort_values([*KEYS, "AccidentYear", "DevelopmentLag"]))


@pytest.fixture(scope="module")
def clean(book):
    """The companies without zeros or negative amounts, on which both packages define the methods alike."""
    return book.take((book.triangles[..., PAST] > 0).all(axis=(1, 2)) & (book.premiums > 0).all(axis=1))


@pytest.fixture(autouse=True)
def quiet_peer():
    warnings.filterwarnings("ignore", module="chainladder|numpy|pandas")


def each(book, method):
    return np.array([[method(triangle) for triangle in pair] for pair in book.triangles])


# A method, the step of its sample, and whether it must answer wherever all amounts are above 0
METHODS = {
    "chain ladder": (lambda t, _: reserving.chain_ladder(t).cashflows, 5, True),
    "Mack": (lambda t, _: reserving.mack(t).total_se, 5, True),
    "Mack with a tail": (lambda t, _: reserving.mack(t, Selection(tail=1.03), "loglinear").total_se, 5, True),
    "tail curve": (lambda t, _: reserving.chain_ladder(t, Selection(tail="inverse_power")).ultimate, 5, False),
    "Merz–Wüthrich": (lambda t, _: reserving.merz_wuthrich(t).total_se, 5, True),
    "London chain": (lambda t, _: reserving.london_chain(t).ultimate, 5, True),
    "London pivot": (lambda t, _: reserving.london_pivot(t).ultimate, 11, True),
    "D-chain ladder": (lambda t, _: reserving.d_chain_ladder(t).ultimate, 5, False),
    "de Vylder": (lambda t, _: reserving.de_vylder(t).ultimate, 37, False),
    "marginal sums": (lambda t, _: reserving.marginal_sums(t).ultimate, 5, True),
    "Bornhuetter–Ferguson": (lambda t, p: reserving.bornhuetter_ferguson(t, abs(p)).ultimate, 5, True),
    "Benktander": (lambda t, p: reserving.benktander(t, abs(p)).ultimate, 5, True),
    "Cape Cod": (lambda t, p: reserving.cape_cod(t, abs(p)).ultimate, 5, True),
    "bootstrap": (lambda t, _: reserving.bootstrap_odp(t, 500).se, 11, False),
    "bootstrap's year": (lambda t, _: reserving.bootstrap_odp(t, 200, one_year=True).one_year_samples, 11, False),
    "Mack's bootstrap": (lambda t, _: bootstrap_mack(t, 200).one_year_se, 11, True),
    "additive": (lambda t, p: additive(t, abs(p)).ultimate, 5, False),
    "GLM": (lambda t, _: glm_reserve(t).se, 5, False),
    "Clark": (lambda t, _: reserving.clark(t).se, 37, False),
    "Clark, Weibull Cape Cod": (lambda t, p: reserving.clark(t, "weibull", abs(p)).se, 37, False),
    "back-test": (lambda t, _: reserving.backtest(t).total_error, 5, True),
    "calendar test": (lambda t, _: reserving.calendar_test(t).bounds, 11, False),
    "correlation test": (lambda t, _: reserving.correlation_test(t).statistic, 11, False),
}


@pytest.mark.parametrize(("method", "every", "always_answers"), METHODS.values(), ids=METHODS)
def test_finite_figures_or_a_reason(book, method, every, always_answers):
    book, answered = book.sample(every), 0
    for pair, premium in zip(book.triangles, book.premiums, strict=True):
        for triangle in pair:
            try:
                assert np.isfinite(method(triangle, premium)).all()
                answered += 1
            except NoAnswerError:
                assert not (always_answers and (triangle[PAST] > 0).all())
    assert answered > len(book.triangles) / 2


def test_a_factor_is_missing_just_where_a_column_starts_from_0(book):
    for triangle in book.triangles.reshape(-1, 10, 10):
        links = np.where(PAST[:, 1:], [triangle[:, :-1], triangle[:, 1:]], 0)
        undefined = (links[0].sum(axis=0) == 0) & links.any(axis=(0, 1))
        try:
            reserving.chain_ladder(triangle)
            assert not undefined.any()
        except NoAnswerError as error:
            assert f"period {undefined.argmax() + 1} to" in str(error)
            assert undefined.any()


@pytest.mark.parametrize(("average", "periods"), [("volume", None), ("simple", 5), ("regression", 3)])
def test_chain_ladder_agrees(clean, average, periods):
    theirs = cl.Development(average=average, n_periods=periods or -1).fit_transform(clean.for_peer()[0])
    ours = reserving.chain_ladder(clean.triangles, Selection(average, periods))
    assert_allclose(ours.ultimate, cl.Chainladder().fit(theirs).ultimate_.values[..., 0])


def test_marginal_sums_equal_the_chain_ladder(clean):
    clean = clean.sample(3)
    ours = each(clean, lambda triangle: reserving.marginal_sums(triangle).ultimate)
    assert_allclose(ours, reserving.chain_ladder(clean.triangles).ultimate)


def test_methods_with_premiums_agree(clean):
    theirs, exposure = clean.for_peer()
    premiums = np.stack([clean.premiums] * 2, axis=1)
    for ours, peer in [
        (reserving.bornhuetter_ferguson(clean.triangles, 0.7 * premiums), cl.BornhuetterFerguson(apriori=0.7)),
        (reserving.benktander(clean.triangles, 0.7 * premiums), cl.Benktander(apriori=0.7, n_iters=2)),
        (reserving.cape_cod(clean.triangles, premiums, decay=0.8), cl.CapeCod(decay=0.8)),
    ]:
        assert_allclose(ours.ultimate, peer.fit(theirs, sample_weight=exposure).ultimate_.values[..., 0])


@pytest.mark.parametrize("average", ["volume", "simple", "regression"])
def test_mack_agrees(clean, average):
    theirs = cl.Development(average=average, sigma_interpolation="mack").fit_transform(clean.for_peer()[0])
    ours = each(clean, lambda triangle: reserving.mack(triangle, Selection(average)).total_se)
    fit = cl.MackChainladder().fit(theirs)
    parts = (np.nan_to_num(part.values[..., 0, -1]) for part in (fit.total_process_risk_, fit.total_parameter_risk_))
    assert_allclose(ours, np.hypot(*parts), atol=1e-6)


def test_tail_curves_agree(clean):
    factors = reserving.chain_ladder(clean.triangles).factors[:, 0]
    # The peer leaves factors below 1.00001 out of the fit.
    clean = clean.take((factors > 1.00001).all(axis=1))
    paid = clean.for_peer()[0][COLUMNS[0]]
    for curve in ("exponential", "inverse_power"):
        ours = reserving.chain_ladder(clean.triangles[:, 0], Selection(tail=curve)).tail
        assert_allclose(ours, cl.TailCurve(curve).fit(paid).tail_.to_numpy().ravel())


def test_mack_with_a_tail_agrees(clean):
    fits = each(clean, reserving.mack)[:, 0]
    clean = clean.take([(fit.factors > 1.00001).all() and fit.sigma.all() for fit in fits]).sample(3)
    theirs = cl.Development(sigma_interpolation="mack").fit_transform(clean.for_peer()[0][COLUMNS[0]])
    theirs = cl.TailCurve("exponential").fit(theirs)
    ours = [reserving.mack(paid, Selection(tail="exponential")) for paid in clean.triangles[:, 0]]
    largest = [fit.sigma.max() for fit in ours], [fit.factor_se.max() for fit in ours]
    expected = np.minimum([theirs.sigma_.values[:, 0, 0, -1], theirs.std_err_.values[:, 0, 0, -1]], largest)
    assert_allclose(np.transpose([(fit.tail_sigma, fit.tail_se) for fit in ours]), expected)


def test_munich_agrees(clean):
    # The peer has no answer where a column has no variation.
    sigmas = each(clean, lambda triangle: reserving.mack(triangle).sigma)
    clean = clean.take((sigmas > 0).all(axis=(1, 2)))
    theirs = cl.Development(sigma_interpolation="mack").fit_transform(clean.for_peer()[0])
    fit = cl.MunichAdjustment(tuple(COLUMNS[:2])).fit(theirs)
    # The last link ratio has a residual of 0. Where rounding leaves a trace of it, the peer counts it, unlike R.
    alike = ~np.nan_to_num(fit.residual_[:, :, 0, 0, -1]).any(axis=0)
    ultimates, compared = fit.munich_full_triangle_[:, :, 0, :, -1].transpose(1, 0, 2), 0
    alike &= np.isfinite(ultimates).all(axis=(1, 2))
    for pair, expected in zip(clean.triangles[alike], ultimates[alike], strict=True):
        with suppress(NoAnswerError):
            ours = reserving.munich_chain_ladder(*pair)
            assert_allclose([ours.paid.ultimate, ours.incurred.ultimate], expected, rtol=1e-6)
            compared += 1
    assert compared > 0.9 * alike.sum() > 30


def test_munich_gives_finite_figures_or_a_reason(book):
    for pair in book.sample(3).triangles:
        with suppress(NoAnswerError):
            assert np.isfinite(reserving.munich_chain_ladder(*pair).paid.ultimate).all()


def test_honest_arguments_are_not_taken_for_slips(book):
    book, tried = book.sample(3), 0
    for pair, premium in zip(book.triangles, book.premiums, strict=True):
        for triangle in pair:
            try:
                reserving.chain_ladder(triangle)
                own = reserving.chain_ladder(triangle, Selection("simple", 5)).factors.round(3)
            except NoAnswerError:
                continue
            if (own > 0).all():
                fit = reserving.bornhuetter_ferguson(triangle, 0.7 * abs(premium), Selection(tail=0.98, factors=own))
                assert_allclose(fit.factors, own)
                tried += 1
    assert tried > 1.7 * len(book.triangles)


def answers(method, triangle):
    with suppress(NoAnswerError):
        return bool(np.isfinite(method(triangle)).all())
    return False


def test_macks_bootstrap_answers_wherever_mack_does(book):
    book = book.sample(7)
    runs = each(book, lambda triangle: answers(lambda t: bootstrap_mack(t, 200).total_se, triangle))
    assert (runs == each(book, lambda triangle: answers(lambda t: reserving.mack(t).total_se, triangle))).all()


def test_nearly_all_paid_triangles_have_percentiles(clean):
    paid = clean.sample(3).triangles[:, 0]
    assert np.mean([answers(lambda t: reserving.bootstrap_odp(t, 200).percentiles, one) for one in paid]) >= 0.95


def test_the_additive_method_agrees(clean):
    clean = clean.take((np.diff(clean.triangles)[..., PAST[:, 1:]] != 0).all(axis=(1, 2)))
    theirs, exposure = clean.for_peer()
    fit = cl.IncrementalAdditive().fit(theirs, sample_weight=exposure)
    pairs = zip(clean.triangles, clean.premiums, strict=True)
    ours = [[additive(triangle, premium).reserve for triangle in pair] for pair, premium in pairs]
    # The peer blanks the past of a column that adds up to 0, so its ultimates cannot be compared.
    assert_allclose(ours, np.nansum(fit.incremental_.values * ~PAST, axis=-1), atol=1e-6)


def test_case_outstanding_agrees(clean):
    # The peer leaves ratios of 0 out of its averages.
    pays = (np.diff(clean.triangles[:, 0])[:, PAST[:, 1:]] != 0).all(axis=1)
    clean = clean.take(pays & (np.diff(clean.triangles, axis=1)[:, 0, PAST] > 0).all(axis=1)).sample(20)
    theirs = clean.for_peer()[0]
    for key, pair in enumerate(clean.triangles):
        fit, ours = cl.CaseOutstanding(tuple(COLUMNS[:2])).fit(theirs.iloc[key]), case_outstanding(*pair)
        assert_allclose(
            [ours.paid_ratios, ours.case_ratios], [fit.paid_ldf_.values.ravel(), fit.case_ldf_.values.ravel()]
        )


def test_tail_fits_over_a_range_agree(clean):
    factors = reserving.chain_ladder(clean.triangles).factors[:, 0]
    declines = (factors > 1.00001).all(axis=1) & (factors[:, 2] > factors[:, 3:].max(axis=1))
    theirs = cl.TailCurve(fit_period=(36, None), extrap_periods=20).fit(clean.take(declines).for_peer()[0][COLUMNS[0]])
    assert_allclose([fit_tail(f, first=3, periods=20).tail for f in factors[declines]], theirs.tail_.to_numpy().ravel())


def test_clark_agrees(clean):
    clean = clean.take((np.diff(clean.triangles[:, 0])[:, PAST[:, 1:]] > 0).all(axis=1)).sample(10)
    theirs = cl.ClarkLDF().fit(clean.for_peer()[0][COLUMNS[0]])
    found = np.hstack([theirs.omega_, theirs.theta_ / 12])
    for paid, their_curve in zip(clean.triangles[:, 0], found, strict=True):
        fit = reserving.clark(paid)
        # Where the likelihood is flat, the peer's optimiser stops short of the top.
        assert 0 <= loglik(paid, fit.omega, fit.theta) - loglik(paid, *their_curve) < 1e-4


def loglik(paid, omega, theta):
    """The loglogistic curve's log-likelihood per unit paid, with each origin's ultimate at its best."""
    shares = 1 / (1 + (theta / (np.arange(10) + 0.5)) ** omega)
    increments = np.diff(paid, prepend=0)
    return np.nansum(increments * np.log(np.diff(shares, prepend=0) / shares[::-1, None])) / np.nansum(increments)
