"""One form of a triangle from another, as bare values in the user's order of origins."""

from xl_nonlife.cells.results import Result, blanks
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, link_ratios, to_incremental
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.reserving.common import Form, Triangle

_CUMULATIVE = [[100, 150, 165], [120, 186], [90]]


# 100 + 50 + 15
@worksheet_function(Category.RESERVING, Example([[100, 50, 15], [120, 66], [90]], expect=165.0, at=(1, 3)))
def tri_cumulative(triangle: Triangle) -> Result:
    """The cumulative triangle of an incremental one.

    Each cell is the sum of its row so far. Labels are left out, and future cells stay blank.

    Source: the definition of a cumulative triangle.
    """
    return blanks(triangle.reorder(as_triangle(triangle.added_up())))


# 165 − 150
@worksheet_function(Category.RESERVING, Example(_CUMULATIVE, expect=15.0, at=(1, 3)))
def tri_incremental(triangle: Triangle) -> Result:
    """The incremental triangle of a cumulative one.

    Each cell less the one to its left. Labels are left out; future cells stay blank, and so do a hole and the
    cell after it.

    Source: the definition of an incremental triangle.
    """
    return blanks(triangle.reorder(to_incremental(as_triangle(triangle.cumulative("cumulative")))))


# 150 / 100
@worksheet_function(Category.RESERVING, Example(_CUMULATIVE, expect=1.5))
def tri_link_ratios(triangle: Triangle, form: Form = None) -> Result:
    """The link ratios of a triangle: a row per origin and a column per development step.

    Each cumulative amount's successor divided by it. Labels are left out; future cells stay blank, and so does
    a ratio that starts from 0 or touches a hole.

    Source: the definition of a link ratio.
    """
    return blanks(triangle.reorder(link_ratios(as_triangle(triangle.cumulative(form)))))
