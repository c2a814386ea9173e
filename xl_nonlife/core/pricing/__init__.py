"""Layers, premium principles, burning cost and exposure rating."""

from xl_nonlife.core.pricing.layers import layer_price
from xl_nonlife.core.pricing.premiums import premium

__all__ = ["layer_price", "premium"]
