import numpy as np
import pytest

from tests.workbooks import named, opened, pasted, template
from xl_nonlife.core import operational_risk
from xl_nonlife.core.aggregate import Compound
from xl_nonlife.core.distributions.families.counts import Poisson


def losses(count):
    """The quantiles of a Pareto, so that every fit succeeds."""
    return 80 * ((np.arange(count) + 0.5) / count) ** -0.6


def test_it_opens_with_three_methods_that_agree_and_without_warnings():
    book = opened(template("operational_risk"))
    fft, panjer, simulation = np.reshape(named(book, "mixed_vars"), (4, 3)).T
    assert panjer == pytest.approx(fft, rel=0.002)
    assert simulation == pytest.approx(fft, rel=0.05)
    assert named(book, "mixed_capital") == pytest.approx([fft.sum()])
    assert not book["Capital"]["B5"].value
    assert not book["Capital"]["B6"].value


@pytest.mark.parametrize(("lines", "count"), [(5, 70), (1, 30)])
def test_other_losses_give_the_cores_capital(lines, count):
    own = {f"Line {n}": losses(count + n) for n in range(lines)}
    external = {line: 1.2 * losses(150) for line in [*own, "Other"]}
    own_rows, external_rows = ([[line, x] for line in source for x in source[line]] for source in (own, external))
    book = pasted(
        "operational_risk",
        own_losses=own_rows,
        external_losses=[["Line", "Loss"], *external_rows],
        own_years=[[50]],
        external_years=[[100]],
        capital_level=[[0.995]],
    )

    def mixed(line):
        prior = operational_risk.gpd_prior(external[line], 100, 100, 0.5)
        priors = prior.frequency_prior, prior.shape_prior, prior.scale_prior
        posterior = operational_risk.gpd_bayes(own[line], 100, 50, *priors)
        large = Compound(Poisson(posterior.frequency), posterior.severity).quantile(0.995)
        return large + own[line][own[line] <= 100].sum() / 50

    alone = operational_risk.oprisk_capital(*zip(*own_rows, strict=True), 50, 100, 0.995)
    assert named(book, "own_capital") == pytest.approx([alone.capital])
    assert named(book, "mixed_capital") == pytest.approx([sum(map(mixed, own))], rel=1e-4)
    assert "not used: 150" in book["Capital"]["B5"].value
