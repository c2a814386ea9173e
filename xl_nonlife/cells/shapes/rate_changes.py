"""A list of rate changes with their dates."""

from xl_nonlife.cells.layout.reading import announce
from xl_nonlife.cells.shapes.days import fiscal_period, read_days
from xl_nonlife.cells.shapes.records import read_records
from xl_nonlife.cells.values.given import Given
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError
from xl_nonlife.core.reserving.triangles.payments import Days


def read_rate_changes(dates: Given, changes: Given) -> tuple[Days, Floats]:
    """A year or a quarter in place of a date stands for its first day."""
    records = read_records(dates, changes, amounts=changes.name, labels=[dates.name])
    announce(records.notes)
    if fiscal_period(records.lists[0]):
        raise InputError(f"{dates.name} holds fiscal periods, such as 2023/24; enter the day of each change")
    return read_days(records.lists[0])[0], records.lists[1].numbers().ravel()
