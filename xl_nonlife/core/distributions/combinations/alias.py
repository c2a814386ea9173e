"""A distribution with a text of its own, which passes each question to another."""

from abc import abstractmethod
from typing import Any

from xl_nonlife.core.distributions.base import Distribution


def _by_law(name: str) -> Any:
    """A method or property that is that of `_law`."""
    if isinstance(getattr(Distribution, name), property):
        return property(lambda self: getattr(self._law, name))
    return lambda self, *arguments, **named: getattr(self._law, name)(*arguments, **named)


class Alias(Distribution):
    @property
    @abstractmethod
    def _law(self) -> Distribution:
        """The distribution that answers."""

    def _mean(self) -> float:
        return self._law._mean()

    def _variance(self) -> float:
        return self._law._variance()

    def _skewness(self) -> float:
        return self._law._skewness()

    def _moment(self, order: float) -> float:
        return self._law._moment(order)

    support = _by_law("support")
    tail = _by_law("tail")
    left_index = _by_law("left_index")
    is_discrete = _by_law("is_discrete")
    is_continuous = _by_law("is_continuous")
    is_count = _by_law("is_count")
    tvar = _by_law("tvar")
    _logpdf = _by_law("_logpdf")
    _log_mass = _by_law("_log_mass")
    _logsf = _by_law("_logsf")
    _sf = _by_law("_sf")
    _cdf = _by_law("_cdf")
    _hazard = _by_law("_hazard")
    _quantile = _by_law("_quantile")
    _inverse_logsf = _by_law("_inverse_logsf")
    _sample = _by_law("_sample")
    _draw_work = _by_law("_draw_work")
    _layer_mean = _by_law("_layer_mean")
    _limited_excess = _by_law("_limited_excess")
    _partial_mean = _by_law("_partial_mean")
    _nodes = _by_law("_nodes")
    _capped_nodes = _by_law("_capped_nodes")
    _tilt = _by_law("_tilt")
    _snapped = _by_law("_snapped")
    _nearest_atom = _by_law("_nearest_atom")
    _first_above = _by_law("_first_above")
    _inverse_work = _by_law("_inverse_work")
