"""Reserving. A triangle is cumulative, with the oldest origin in the first row and NaN for unknown cells."""

from xl_nonlife.core.reserving.diagnostics.assumptions import calendar_test, correlation_test
from xl_nonlife.core.reserving.diagnostics.backtest import backtest
from xl_nonlife.core.reserving.methods.chain_ladder import chain_ladder
from xl_nonlife.core.reserving.methods.clark import clark
from xl_nonlife.core.reserving.methods.d_chain_ladder import d_chain_ladder
from xl_nonlife.core.reserving.methods.expected_loss import benktander, bornhuetter_ferguson, cape_cod
from xl_nonlife.core.reserving.methods.london import london_chain, london_pivot
from xl_nonlife.core.reserving.methods.multiplicative import de_vylder, marginal_sums
from xl_nonlife.core.reserving.methods.munich import munich_chain_ladder
from xl_nonlife.core.reserving.methods.unearned_premium import unearned_premium
from xl_nonlife.core.reserving.triangles.factors import Selection
from xl_nonlife.core.reserving.uncertainty.bootstrap import bootstrap_odp
from xl_nonlife.core.reserving.uncertainty.mack import mack, merz_wuthrich

__all__ = [
    "Selection",
    "backtest",
    "benktander",
    "bootstrap_odp",
    "bornhuetter_ferguson",
    "calendar_test",
    "cape_cod",
    "chain_ladder",
    "clark",
    "correlation_test",
    "d_chain_ladder",
    "de_vylder",
    "london_chain",
    "london_pivot",
    "mack",
    "marginal_sums",
    "merz_wuthrich",
    "munich_chain_ladder",
    "unearned_premium",
]
