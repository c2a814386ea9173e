"""The template workbooks. Each is a module of that name with a function `draw(book)`."""

import importlib
from pathlib import Path

TEMPLATES = (
    "quickstart",
    "review",
    "reserving",
    "credibility",
    "large_claims",
    "claim_sizes",
    "aggregate",
    "treaty",
    "capital",
    "operational_risk",
    "self_check",
)


def ready_made(name: str) -> bytes:
    """What `build` gave beforehand, since building takes seconds. A checkout keeps it outside the package."""
    here = Path(__file__).parent
    folder = here / "built" if (here / "built").is_dir() else here.parent.parent / "workbooks"
    path = folder / f"{name}.xlsx"
    return path.read_bytes() if path.is_file() else build(name)


def build(name: str) -> bytes:
    """The workbook with its results stored, unless the template forbids that."""
    from xl_nonlife.headless import recalculate
    from xl_nonlife.templates.chart_caches import with_chart_caches
    from xl_nonlife.templates.kit import Book

    book = Book()
    importlib.import_module(f"{__name__}.{name}").draw(book)
    return with_chart_caches(recalculate(book.close(), full=True)) if book.stores_results else book.close()
