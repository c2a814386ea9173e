"""Which row or column of one table belongs to which of another, when their labels and margins differ."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from xl_nonlife.cells.shapes.matrices.timeline import numbers_in
from xl_nonlife.cells.values.labels import Label, label_key, label_text
from xl_nonlife.core.checks import Booleans, Floats, Integers, quote
from xl_nonlife.core.errors import InputError


@dataclass(frozen=True)
class Lines:
    """The rows or the columns of the data in the range `name`.

    `at` places them among the `selected` lines of the range, of which the first `start` hold titles and labels.
    `points` has their first months if they are labelled as periods. A line that is `in_use` needs a partner that
    is `filled`. `word` is what the user calls one of them.
    """

    name: str
    word: str
    at: Integers
    start: int
    selected: int
    labels: tuple[Label, ...] | None
    points: Floats | None
    are_periods: bool
    filled: Booleans
    in_use: Booleans


@dataclass(frozen=True)
class Pairing:
    """For the lines of each table, which of `count` common lines they are."""

    first: Integers
    second: Integers
    count: int


def pair(first: Lines, second: Lines) -> Pairing | None:
    """By label if each line has its own, else by position. None if the tables then differ in size."""
    if keys := _keys(first, second):
        return _by_label(first, second, *keys)
    by_position, in_order = (first.at, second.at), (np.arange(len(first.at)), np.arange(len(second.at)))
    both_labelled = first.labels is not None and second.labels is not None
    # Ranges that are laid out alike are never shifted until they fit: that would hide a missing line.
    if (first.start, first.selected) == (second.start, second.selected) and not both_labelled:
        return _pairing(*by_position)
    for positions in _alignments(first, second):
        pairing = _pairing(*positions)
        if _covers(first, second, pairing) and not _disagreement(first, second, pairing):
            return pairing
    pairing = _pairing(*in_order)
    if reason := _disagreement(first, second, pairing):
        raise InputError(reason)
    return pairing if len(first.at) == len(second.at) else None


def _keys(first: Lines, second: Lines) -> tuple[list[Hashable], list[Hashable]] | None:
    """What tells the lines of each table apart, if something does and the two have any in common."""
    if first.labels is None or second.labels is None or first.labels == second.labels:
        return None
    candidates: list[tuple[list[Any], list[Any]]] = []
    if first.points is not None and second.points is not None and not np.isnan([*first.points, *second.points]).any():
        candidates.append((first.points.tolist(), second.points.tolist()))
    for key in (label_key, _period_key)[: 1 + first.are_periods]:
        candidates.append(([*map(key, first.labels)], [*map(key, second.labels)]))
    for ours, theirs in candidates:
        are_distinct = len(set(ours)) == len(ours) and len(set(theirs)) == len(theirs)
        if are_distinct and "" not in (*ours, *theirs) and not set(ours).isdisjoint(theirs):
            return ours, theirs
    return None


def _by_label(first: Lines, second: Lines, ours: list[Hashable], theirs: list[Hashable]) -> Pairing:
    for lines, keys, other, others in ((first, ours, second, set(theirs)), (second, theirs, first, set(ours))):
        for at in lines.in_use.nonzero()[0].tolist():
            if keys[at] not in others and lines.labels:
                raise InputError(
                    f"{lines.name}, {lines.word} {lines.at[at] + 1} is labelled {quote(label_text(lines.labels[at]))}, "
                    f"but no {other.word} of {other.name} is; give both the same labels"
                )
    # The table that has all the lines sets their order.
    order = dict.fromkeys([*theirs, *ours] if set(ours) < set(theirs) else [*ours, *theirs])
    position = {key: at for at, key in enumerate(order)}
    return Pairing(np.array([position[key] for key in ours]), np.array([position[key] for key in theirs]), len(order))


def _alignments(first: Lines, second: Lines) -> Iterator[tuple[Integers, Integers]]:
    """From the labels on, from the far end, in plain order, and from the first line in use."""
    yield first.at - first.start, second.at - second.start
    yield first.at - first.selected, second.at - second.selected
    yield np.arange(len(first.at)), np.arange(len(second.at))
    yield np.arange(len(first.at)) - first.in_use.argmax(), np.arange(len(second.at)) - second.in_use.argmax()


def _pairing(first: Integers, second: Integers) -> Pairing:
    if np.array_equal(first, second):
        return Pairing(np.arange(len(first)), np.arange(len(first)), len(first))
    keys, index = np.unique(np.concatenate([first, second]), return_inverse=True)
    return Pairing(index[: len(first)], index[len(first) :], len(keys))


def _covers(first: Lines, second: Lines, pairing: Pairing) -> bool:
    return bool(
        np.isin(pairing.first[first.in_use], pairing.second[second.filled]).all()
        and np.isin(pairing.second[second.in_use], pairing.first[first.filled]).all()
    )


def _disagreement(first: Lines, second: Lines, pairing: Pairing) -> str | None:
    if first.labels is None or second.labels is None:
        return None
    _, ours, theirs = np.intersect1d(pairing.first, pairing.second, assume_unique=True, return_indices=True)
    key, what = _period_key if first.are_periods else label_key, first.word
    for one, other in zip(ours.tolist(), theirs.tolist(), strict=True):
        label, partner = first.labels[one], second.labels[other]
        if label != partner and "" not in (label, partner) and key(label) != key(partner):
            return (
                f"{first.name}, {what} {first.at[one] + 1} is labelled {quote(label_text(label))} but {second.name}, "
                f"{second.word} {second.at[other] + 1} {quote(label_text(partner))}; give both the same labels"
            )
    return None


def _period_key(label: Label) -> Hashable:
    """Ratio 2021 and Weight 2021 name the same period."""
    return tuple(sorted(numbers_in(label)))
