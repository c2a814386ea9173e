"""Which formulas read a cell, directly or through others, in a time that grows with the size of the workbook."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from xl_nonlife.headless.areas import Area
from xl_nonlife.headless.references import Reference
from xl_nonlife.headless.sheet import Formula, Sheet


def dependents(
    sources: Sequence[Formula], reads: Mapping[Formula, Sequence[Reference]], filled: Mapping[Formula, Area]
) -> dict[Formula, Formula]:
    """Each formula of `reads` that depends on the `sources`, with a formula through which it does.

    `filled` has the cells of the results that are known; each formula also counts for the cells that it had.
    """
    readers, found = _Readers(reads), dict[Formula, Formula]()
    queue, seen = list(sources), set(sources)
    for formula in queue:
        for area in {formula.area, filled.get(formula, formula.area)}:
            for reader in readers.take(formula.sheet, area):
                found.setdefault(reader, formula)
                if reader not in seen:
                    seen.add(reader)
                    queue.append(reader)
    return found


class _Readers:
    """Ranges, cut into aligned blocks whose sides are powers of two. A cell lies in one block of each size."""

    def __init__(self, reads: Mapping[Formula, Sequence[Reference]]) -> None:
        self._readers: dict[Reference, list[Formula]] = defaultdict(list)
        self._blocks: dict[Sheet, dict[tuple[int, int], dict[tuple[int, int], list[Reference]]]] = defaultdict(dict)
        for formula, references in reads.items():
            for reference in references:
                self._readers[reference].append(formula)
        for reference in self._readers:
            sheet, (top, left, bottom, right) = reference
            for (tall, row), (wide, column) in product(_pieces(top, bottom), _pieces(left, right)):
                self._blocks[sheet].setdefault((tall, wide), {}).setdefault((row, column), []).append(reference)

    def take(self, sheet: Sheet, area: Area) -> Iterator[Formula]:
        """The readers of the area. Each range is given out once."""
        top, left, bottom, right = (edge - 1 for edge in area)
        for (tall, wide), blocks in self._blocks[sheet].items():
            rows, columns = range(top >> tall, (bottom >> tall) + 1), range(left >> wide, (right >> wide) + 1)
            for row, column in product(rows, columns) if len(rows) * len(columns) <= len(blocks) else list(blocks):
                if row in rows and column in columns:
                    for reference in blocks.pop((row, column), ()):
                        yield from self._readers.pop(reference, ())


def _pieces(first: int, last: int) -> Iterator[tuple[int, int]]:
    """The blocks that make up the lines `first` to `last`: the power of two of each, and its number from 0."""
    start, end, power = first - 1, last, 0
    while start < end:
        if start & 1:
            yield power, start
        if end & 1:
            yield power, end - 1
        start, end, power = (start + 1) >> 1, end >> 1, power + 1
