"""Lists whose digits prove nothing, since their numbers are sums of a few amounts."""

from collections import Counter

import numpy as np

from xl_nonlife.core.checks import Floats

_SAMPLE = 300
_SHARE = 0.1


def has_recurring_amounts(values: Floats) -> bool:
    """Whether exact amounts keep coming back, as in years simulated from a few events. Then many add up by chance.

    Round estimates, one limit, and the subtotal next to a single claim repeat in any register, and do not count.
    """
    sample = values[values != 0][:_SAMPLE]
    repeats = Counter(float(f"{value:.12g}") for value in sample[np.diff(sample, prepend=0) != 0].tolist())
    recurring = sorted(value for value, count in repeats.items() if count > 1 and value != float(f"{value:.3g}"))
    return sum(repeats[value] for value in recurring[:-1]) > _SHARE * sample.size
