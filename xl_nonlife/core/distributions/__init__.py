"""Loss and count distributions: the families, their combinations, and their text."""

from xl_nonlife.core.distributions.asymptotics import compare_tails, norming
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.combinations.empirical import Empirical
from xl_nonlife.core.distributions.combinations.mixture import Mixture
from xl_nonlife.core.distributions.combinations.net import Net
from xl_nonlife.core.distributions.combinations.splice import Splice
from xl_nonlife.core.distributions.combinations.table import Table
from xl_nonlife.core.distributions.combinations.transforms import Excess, Layer, Scale, Shift
from xl_nonlife.core.distributions.combinations.truncation import Truncated, ZeroModified
from xl_nonlife.core.distributions.families.by_name import family
from xl_nonlife.core.distributions.families.matching import match_moments
from xl_nonlife.core.distributions.families.piecewise_pareto import PiecewisePareto
from xl_nonlife.core.distributions.text import parse

__all__ = [
    "Distribution",
    "Empirical",
    "Excess",
    "Layer",
    "Mixture",
    "Net",
    "PiecewisePareto",
    "Scale",
    "Shift",
    "Splice",
    "Table",
    "Truncated",
    "ZeroModified",
    "compare_tails",
    "family",
    "match_moments",
    "norming",
    "parse",
]
