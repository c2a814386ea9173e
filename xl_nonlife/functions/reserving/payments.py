"""From a list of payments to a triangle."""

from xl_nonlife.cells.results import Result
from xl_nonlife.cells.shapes.payments import read_payments, tabulate, valuation_month
from xl_nonlife.core.reserving.triangles.payments import Grain
from xl_nonlife.functions.declaring.arguments import Date, Unread
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example


# By its second year the origin 2020 has paid 100 + 50
@worksheet_function(
    Category.RESERVING,
    Example([2020, 2020, 2021], [2020, 2021, 2021], [100, 50, 120], expect=150.0, at=(2, 3)),
    heavy=True,
)
def triangle(
    origin_dates: Unread, payment_dates: Unread, amounts: Unread, grain: Grain = "year", valuation: Date | None = None
) -> Result:
    """A labelled cumulative triangle from a list of payments, ready for every reserving function.

    Each amount counts in the calendar period of its origin and the development period of its payment. Periods
    without payments add 0, and payments after the valuation are left out. A valuation in mid-period shortens
    the first development period of every origin alike; the header then gives the ages in months, such as 6, 18, 30.

    Args:
        origin_dates: For each payment, the date or year of its accident, or of its underwriting.
        payment_dates: The date or year of each payment.
        amounts: The amount of each payment; recoveries are negative.
        grain: The length of the origin and development periods.
        valuation: The last day of a month, or a year. If left out, the end of the period of the latest payment.

    Source: the definition of a run-off triangle.
    """
    month = None if valuation is None else valuation_month(valuation)
    return tabulate(read_payments(origin_dates, payment_dates, amounts), grain, month)
