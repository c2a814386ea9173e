"""Preparing triangles and premiums for a review."""

from typing import Annotated

from xl_nonlife.cells.results import Result, Table, blanks
from xl_nonlife.cells.shapes.by_year import with_calendar_years
from xl_nonlife.cells.shapes.rate_changes import read_rate_changes
from xl_nonlife.cells.shapes.triangles import companions, labelled
from xl_nonlife.cells.spills import read_numbers
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.reserving.adjustments import berquist_sherman as restating
from xl_nonlife.core.reserving.adjustments import on_level as levelling
from xl_nonlife.core.reserving.adjustments.grain import coarsen
from xl_nonlife.core.reserving.adjustments.inflation import in_latest_money
from xl_nonlife.core.reserving.triangles.amounts import ages_per_origin, as_triangle, latest_age
from xl_nonlife.core.reserving.triangles.payments import MONTHS, Grain
from xl_nonlife.functions.declaring.arguments import Reader, Unread
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.reserving.common import Form, Triangle

Years = Annotated[Floats, Reader(lambda given: read_numbers(with_calendar_years(given)), spills=True)]

_HALF_YEARS = [
    ["origin", 6, 12, 18, 24],
    ["2023 H1", 10, 30, 40, 45],
    ["2023 H2", 20, 50, 60],
    ["2024 H1", 15, 35],
    ["2024 H2", 25],
]


# At the end of 2023 its two halves stood at 30 and 20
@worksheet_function(Category.RESERVING, Example(_HALF_YEARS, "year", expect=50.0, at=(2, 2)))
def tri_grain(triangle: Triangle, grain: Grain, development: Grain | None = None, form: Form = None) -> Result:
    """A labelled cumulative triangle at a coarser grain, such as years from quarters.

    The origins of each longer period are added up at the same dates. The latest diagonal is kept, and the others
    lie whole development periods before it, so the first age may be short. The triangle needs its labels.

    Args:
        grain: The length of the new origin periods.
        development: The length of the new development periods, if they are finer than grain.

    Source: the definition of a run-off triangle.
    """
    cumulative, periods = as_triangle(triangle.cumulative(form)), labelled.calendar_of(triangle)
    return labelled.on_calendar(*coarsen(cumulative, periods, MONTHS[grain], MONTHS[development or grain]))


# 100 × 1.1 + 50
@worksheet_function(Category.RESERVING, Example([[100, 150], [120]], 0.1, expect=160.0, at=(2, 3)))
def tri_index(triangle: Triangle, index: Unread, form: Form = None) -> Result:
    """A labelled cumulative triangle with every increment in the money of the latest calendar period.

    Each increment is multiplied by the latest index value over that of its own diagonal. A yearly rate is
    compounded by months/12; without labels that tell the months, an origin period counts as a year.

    Args:
        index: A yearly rate of inflation, such as 0.03, or a level for each diagonal, by period or oldest first.

    Source: Taylor (2000), on the inflation-adjusted chain ladder.
    """
    cumulative, timing = triangle.cumulative(form), triangle.timing
    months = timing.ages[1] - timing.ages[0] if timing else 12 / ages_per_origin(latest_age(cumulative))
    return labelled.like(triangle, in_latest_money(cumulative, companions.per_diagonal(triangle, index), months))


# Half of the premium earned in 2020 was written at the new rates: 1.5 / 1.25
@worksheet_function(Category.RESERVING, Example("2020-01-01", 0.5, 2020, expect=1.2))
def on_level(
    dates: Unread, changes: Unread, years: Years, term: float = 12.0, year_end: int = 12, months: int = 12
) -> Result:
    """The factor that brings a year's earned premium to the latest rates, by the parallelogram method.

    It is the latest rate level over the year's average earned level, for policies that are written evenly.
    A change applies from the start of its day. Time counts in months, a day being its share of its month.

    Args:
        dates: The day from which each rate change applies to new and renewed policies.
        changes: Each rate change, such as 0.05 for 5 % more.
        years: The calendar year in which the period ends, such as 2024 for 2023/24.
        term: The months for which a policy runs.
        year_end: The last month of the period, such as 6 for a year that ends in June.
        months: The length of the period in months, such as 3 for a quarter.

    Source: Werner and Modlin (2016), Basic Ratemaking, chapter 5.
    """
    return levelling.on_level(*read_rate_changes(dates, changes), years, term, year_end, months)


# Half of the claims are now closed at the first age. Between 10 at 2 claims and 40 at 6, 4 claims cost √(10 × 40)
@worksheet_function(
    Category.RESERVING,
    Example([[10, 40], [20]], [[40, 50], [60]], [[2, 6], [4]], [[8, 8], [8]], "paid", expect=20.0),
)
def berquist_sherman(
    paid: Triangle,
    incurred: Triangle,
    closed: Triangle,
    reported: Triangle,
    output: str = "table",
    trend: float = 0.0,
) -> Result:
    """Paid and incurred triangles, restated at the latest speed of settlement and strength of case reserves.

    Payments are interpolated exponentially at the closed counts that the latest diagonal's disposal rates give, with
    ultimate counts by the chain ladder. Incurred amounts are the unadjusted payments plus the open claims at the
    latest diagonal's average case reserve, detrended.

    Args:
        paid: The cumulative triangle of payments, with or without labels.
        incurred: The triangle of payments plus case reserves, for the same origins.
        closed: The cumulative triangle of the numbers of closed claims.
        reported: The cumulative triangle of the numbers of reported claims, open and closed.
        trend: The yearly growth of the average case reserve, such as 0.05.

    Outputs:
        paid: The restated cumulative payments, without labels.
        incurred: The restated incurred amounts, without labels.

    Source: Berquist and Sherman (1977); Friedland (2010), chapter 13.
    """
    paid, incurred, closed, reported = triangles = companions.all_same_origins(paid, incurred, closed, reported)
    years = next((each.timing.origin_length / 12 for each in triangles if each.timing), 1.0)
    amounts = {each.name: each.cumulative("cumulative") for each in triangles}
    fit = restating.berquist_sherman(**amounts, trend=trend, years=years)
    if output != "table":
        return blanks(paid.reorder(getattr(fit, output)))
    (header, *payments), (_, *incurreds) = labelled.like(paid, fit.paid), labelled.like(paid, fit.incurred)
    rows = [*(["paid", *cells] for cells in payments), *(["incurred", *cells] for cells in incurreds)]
    return Table([["triangle", *header], *rows])
