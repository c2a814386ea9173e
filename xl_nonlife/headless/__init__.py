"""Recalculating a workbook without Excel, and storing the results in it."""

from dataclasses import dataclass
from pathlib import Path

from xl_nonlife.headless.book import Book, Formula, read_book
from xl_nonlife.headless.disagreements import Disagreement, disagreements
from xl_nonlife.headless.outcomes import Outcome, calculate
from xl_nonlife.headless.package import open_package
from xl_nonlife.headless.storing import store


@dataclass(frozen=True)
class Recalculation:
    book: Book
    outcomes: dict[Formula, Outcome]

    @property
    def problems(self) -> dict[Formula, Outcome]:
        """The formulas that are errors or were not calculated."""
        return {formula: outcome for formula, outcome in self.outcomes.items() if outcome.reason}

    @property
    def disagreements(self) -> list[Disagreement]:
        return list(disagreements(self.outcomes))

    def to_bytes(self) -> bytes:
        """The workbook with fresh stored values."""
        return store(self.book, self.outcomes)


def recalculate(source: Path | str | bytes, *, full: bool = False, progress: bool = False) -> Recalculation:
    """Results that Excel stored are kept unless they depend on the add-in, or `full` is set."""
    book = read_book(open_package(source))
    return Recalculation(book, calculate(book, full=full, progress=progress))
