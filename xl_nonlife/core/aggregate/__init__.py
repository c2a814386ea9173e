"""Aggregate losses."""

from typing import Any

from xl_nonlife.core.aggregate.compound import Compound
from xl_nonlife.core.aggregate.discretization import discretize

__all__ = ["Compound", "discretize", "layer_price", "premium"]


def __getattr__(name: str) -> Any:
    # These two were released here. They are fetched late, because pricing stands on this package.
    if name in ("layer_price", "premium"):
        from xl_nonlife.core import pricing

        return getattr(pricing, name)
    raise AttributeError(name)
