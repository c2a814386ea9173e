"""A threshold far below every claim, as a wrong unit or a probability in its place leaves it."""

from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.errors import NoAnswerError

_FAR = 20


def is_far_below(ascending: Floats, threshold: float) -> bool:
    """Whether the claims start abruptly, as a list of large claims does, and far above a positive threshold."""
    positive = ascending[ascending.searchsorted(0.0, side="right") :]
    if threshold <= 0 or positive.size < 10:
        return False
    return bool(positive[0] >= max(_FAR * threshold, positive[positive.size // 2] / 4))


def refuse_stray_threshold(ascending: Floats, u: float, name: str) -> None:
    smallest = ascending[ascending.searchsorted(0.0, side="right") :][:1]
    if 0.8 <= u < 1 and smallest.size and smallest[0] >= _FAR:
        cause, cure = "looks like a probability", "enter an amount, such as PERCENTILE.INC of the claims"
    elif is_far_below(ascending, u):
        cause, cure = "looks like another unit", "enter u in the unit of the amounts"
    else:
        return
    raise NoAnswerError(
        f"u is {show(u)}, which {cause}, as the amounts in {name} start at {show(smallest[0])}; "
        f"{cure}, or 0 to fit them all"
    )
