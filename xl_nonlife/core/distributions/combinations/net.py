"""What is left of a claim after a layer has paid."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.combinations.transforms import Shift
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import fill, nearer
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.numerics.special import log1mexp
from xl_nonlife.core.distributions.tail import Tail


@dataclass(frozen=True)
class Net(Distribution):
    """X − min(max(X − attachment, 0), limit). Every claim that ends within the layer leaves the attachment.

    >>> from xl_nonlife.core.distributions import family
    >>> round(Net(family("pareto", 2, 50), 100, 400).mean, 9)
    80.0
    """

    name = "net"
    dist: Distribution
    attachment: float
    limit: float | None = None

    def __post_init__(self) -> None:
        self._check(attachment=checks.non_negative, **({} if self.limit is None else {"limit": checks.positive}))

    @cached_property
    def _beyond(self) -> Distribution:
        """Agrees with this distribution above the attachment, if there is anything there."""
        return Shift(self.dist, -(self.limit or 0))

    def _net(self, x: ArrayLike) -> Floats:
        within = np.minimum(x, self.attachment)
        return within if self.limit is None else np.maximum(within, np.subtract(x, self.limit))

    @cached_property
    def support(self) -> tuple[float, float]:
        low, high = self._net(self.dist.support).tolist()
        return low, high

    @cached_property
    def tail(self) -> Tail:
        if self.support[1] == self.attachment:
            return Tail.bounded()
        return self._beyond.tail if self.support[1] > self.attachment else self.dist.tail

    @property
    def left_index(self) -> float:
        return self.dist.left_index

    @property
    def is_discrete(self) -> bool:
        return self.dist.is_discrete or self.support[0] == self.support[1]

    @property
    def is_continuous(self) -> bool:
        return self.dist.is_continuous and self._log_piled == -math.inf

    @property
    def is_count(self) -> bool:
        return self.dist.is_count and self.attachment % 1 == 0 and (self.limit or 0) % 1 == 0

    @cached_property
    def _log_piled(self) -> float:
        """ln of the probability that gathers at the attachment."""
        reaching = np.logaddexp(self.dist.logsf(self.attachment), self.dist.log_mass(self.attachment))
        passing = -math.inf if self.limit is None else self._beyond.logsf(self.attachment)
        with np.errstate(all="ignore"):
            return float(reaching + log1mexp(np.array([passing - reaching]))[0]) if reaching > passing else -math.inf

    def _by_side(self, question: str, x: Floats) -> Floats:
        below = fill(0.0, x < self.attachment, getattr(self.dist, question), x)
        return fill(below, x >= self.attachment, getattr(self._beyond, question), x)

    def _logsf(self, x: Floats) -> Floats:
        return self._by_side("logsf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._by_side("sf", x)

    def _log_mass(self, x: Floats) -> Floats:
        return np.where(x == self.attachment, self._log_piled, self._by_side("log_mass", x))

    def _logpdf(self, x: Floats) -> Floats:
        is_piled = (x == self.attachment) & (self._log_piled > -math.inf)
        return np.where(is_piled, self._log_piled, self._by_side("logpdf", x))

    def _inverse_logsf(self, level: Floats) -> Floats:
        return self._net(self.dist.inverse_logsf(level))

    def _quantile(self, p: Floats) -> Floats:
        return self._net(self.dist.quantile(p))

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return self._net(self.dist.sample(rng, n))

    def _draw_work(self, n: int) -> float:
        return self.dist._draw_work(n)

    def _inverse_work(self) -> float:
        return self.dist._inverse_work()

    def _snapped(self, x: Floats) -> Floats:
        return self._by_side("_snapped", x)

    def _nearest_atom(self, x: Floats) -> Floats:
        return nearer(x, self.attachment, self._by_side("_nearest_atom", x))

    def _first_above(self, x: float) -> float:
        if x < self.attachment:
            return float(self._net(self.dist._first_above(x)))
        return self._beyond._first_above(x)

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        cut = self.attachment
        below = fill(0.0, lower < cut, self.dist.layer_mean, lower, np.minimum(upper, cut))
        return below + fill(0.0, upper > cut, self._beyond.layer_mean, np.maximum(lower, cut), upper)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        cut = self.attachment
        below = self.dist._nodes(lower, min(upper, cut), order) if lower < cut else nodes.NONE
        passes = min(upper, self.support[1]) > max(lower, cut)
        beyond = self._beyond._nodes(max(lower, cut), upper, order) if passes else nodes.NONE
        piled = nodes.atom(cut, self._log_piled) if lower < cut <= upper else nodes.NONE
        # An atom of the claims at the attachment is part of the pile.
        kept = (below.x < cut) | (self.dist.mass(cut) == 0)
        return nodes.join(Nodes(below.x[kept], below.log_weight[kept]), piled, beyond)

    def _mean(self) -> float:
        passing = float(self.stop_loss(self.attachment)) if self.support[1] > self.attachment else 0.0
        return float(self.dist.limited_moment(self.attachment)) + passing
