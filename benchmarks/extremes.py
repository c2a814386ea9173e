"""GPD_VAR and GEV_FIT beside scipy and R's evd."""

from collections.abc import Iterator

from scipy import stats

from benchmarks.harness import Comparison, cells, timed, timed_in_r
from tests.support import array
from xl_nonlife import udfs

U, P = 10.0, 0.99


def comparisons() -> Iterator[Comparison]:
    danish, claims = array("danish"), cells("danish")

    def var_by_scipy() -> float:
        excesses = danish[danish > U] - U
        xi, _, beta = stats.genpareto.fit(excesses, floc=0)
        return stats.genpareto.isf((1 - P) * danish.size / excesses.size, xi, U, beta)

    job, ours = "GPD_VAR, Danish losses above 10", timed(lambda: udfs.GPD_VAR(claims, U, P))
    yield Comparison(job, "scipy.stats fit", ours, timed(var_by_scipy), target=15, tolerance=1e-4)
    in_evd = f"""
        f <- fpot(data, {U}, std.err = FALSE)
        unname(qgpd(1 - {1 - P} / f$pat, {U}, f$estimate[1], f$estimate[2]))
    """
    yield Comparison(job, "evd", ours, timed_in_r(in_evd, danish.tolist(), ("evd",)), tolerance=1e-4)

    in_evd = f"""
        f <- fpot(data, {U}, npp = 1, mper = {1 / (1 - P)})
        capture.output(bounds <- confint(profile(f, which = "rlevel", conf = 0.96)))
        unname(bounds[1, ])
    """
    yield Comparison(
        "GPD_VAR with profile-likelihood bounds",
        "evd",
        timed(lambda: udfs.GPD_VAR(claims, U, P, "table")[1][2:]),
        timed_in_r(in_evd, danish.tolist(), ("evd",)),
        tolerance=1e-3,
    )

    levels, maxima = array("port_pirie"), cells("port_pirie")
    job, ours = "GEV_FIT, Port Pirie", timed(lambda: udfs.GEV_FIT(maxima, "xi"))
    yield Comparison(job, "scipy.stats fit", ours, timed(lambda: -stats.genextreme.fit(levels)[0]), tolerance=2e-3)
    in_evd = "unname(fgev(data, std.err = FALSE)$estimate[3])"
    yield Comparison(job, "evd", ours, timed_in_r(in_evd, levels.tolist(), ("evd",)), target=0.5, tolerance=2e-3)
