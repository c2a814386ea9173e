"""The name of a row or column, as it appears in a result and as it is compared."""

import re
from datetime import date

from xl_nonlife.core.checks import show

Label = str | float

_COUNTER = re.compile(r"\d+|\b\w\b")


def as_label(cell: object) -> Label:
    """Dates become text, since a spilled result has no date format."""
    if isinstance(cell, (int, float)):
        return float(cell) if cell == cell else ""
    return cell.isoformat()[:10] if isinstance(cell, date) else "" if cell is None else str(cell).strip()


def label_text(label: Label) -> str:
    return label if isinstance(label, str) else f"{label:.0f}" if label.is_integer() else show(label)


def label_key(label: Label) -> str:
    """Equal for labels that differ only in letter case, spacing, or being stored as text."""
    return " ".join(label_text(label).casefold().split())


def pattern(label: object) -> str:
    """What "Risk 1" shares with "Risk 2", and "A" with "B"."""
    return _COUNTER.sub("#", label_text(as_label(label)))
