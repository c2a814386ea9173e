"""The premium reserve."""

from xl_nonlife.cells.results import Result
from xl_nonlife.cells.shapes.days import refuse_years_among_dates
from xl_nonlife.core import reserving
from xl_nonlife.functions.declaring.arguments import Date, Dates, Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example


# 182 of the 365 days are still to run, at 2 a day
@worksheet_function(Category.RESERVING, Example("2025-07-01", "2026-07-01", 730, "2025-12-31", expect=364.0))
def unearned_premium(start: Dates, end: Dates, premium: Numbers, valuation: Date) -> Result:
    """The part of each policy's premium that is not yet earned at the valuation date.

    premium × (end − valuation)/(end − start), with the fraction kept within 0 and 1: all of the premium before
    the cover starts, and none once it has ended.

    Args:
        start: The date on which the cover starts.
        end: The date on which the cover ends.
        premium: The premium for the whole term.
        valuation: The date of the balance sheet.

    Source: the pro rata temporis rule.
    """
    refuse_years_among_dates(start=start, end=end, valuation=valuation)
    return reserving.unearned_premium(start, end, premium, valuation)
