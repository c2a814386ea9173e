"""NONLIFE_WHY tells the present reason of the very cell that it is asked about."""

import pytest

from tests.excel.host import Excel
from tests.support import array, reason
from xl_nonlife import udfs
from xl_nonlife.functions.help.about import general_reason

PASSED_ON = general_reason("#NUM!")
MANUAL = -4135


def bad_k(k):
    return reason(udfs.HILL, array("storm_flood"), k)


def test_the_reason_follows_the_cell(excel):
    excel.put("B1", [[99]])
    assert excel.enter("D1", "=HILL(A1:A15,B1)") == "#NUM!"
    assert excel.enter("E1", "=NONLIFE_WHY(D1)") == bad_k(99)
    assert len(excel.dll.server.requests) == 1
    excel.put("B1", [[77]])
    assert excel.shown("E1") == bad_k(77)
    excel.put("B1", [[5]])
    assert excel.shown("E1") == ""


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=NONLIFE_WHY(HILL(A1:A15,77))", bad_k(77)),
        ("=NONLIFE_WHY(C1:D9)", bad_k(99)),
        ("=NONLIFE_WHY((A1:A3,D:D))", bad_k(99)),
        ("=NONLIFE_WHY(A1)", ""),
        ("=NONLIFE_WHY({1,2})", ""),
        ("=NONLIFE_WHY()", ""),
        ("=NONLIFE_WHY(1/0)", general_reason("#DIV/0!")),
    ],
)
def test_what_can_be_asked_about(excel, formula, expected):
    excel.enter("D3", "=HILL(A1:A15,99)")
    assert excel.enter("F1", formula) == expected


@pytest.mark.parametrize(
    "formula",
    [
        "=PARETO_MLE(A1:A15,HILL(A1:A15,99))",
        "=HILL(A1:A15,HILL(A1:A15,99))",
        "=HILL(A1:A15,PARETO_MLE(A1:A15,2*HILL(A1:A15,99)))",
        "=GPD_VAR(A1:A15,HILL(A1:A15,99),HILL(A1:A15,5))",
        "=HILL(A1:A15,99)+HILL(A1:A15,5)",
        "=HILL(A1:A15,99)+PARETO_MLE(A1:A15)",
        '=HILL(A1:A15,99)+PARETO_MLE("x")',
        '=IF(A1="","",HILL(A1:A15,99))',
        "=IFERROR(HILL(A1:A15,77),HILL(A1:A15,99))",
    ],
)
def test_the_call_that_failed_first_hand_gives_the_reason(excel, formula):
    assert excel.enter("D1", formula) in ("#NUM!", "#VALUE!")
    assert excel.why("D1") == bad_k(99)


def test_a_nested_reason_needs_no_replay(excel):
    excel.enter("D1", "=PARETO_MLE(A1:A15,HILL(A1:A15,99))")
    assert excel.why("D1") == bad_k(99)
    assert len(excel.dll.server.requests) == 2


@pytest.mark.parametrize(
    "formula",
    [
        "=HILL(A1:A15,B1)+SQRT(B1-50)",
        "=IF(B1>50,HILL(A1:A15,B1),SQRT(-1))",
        "=HILL(A1:A15,B1)+HILL(A1:A15,5)+SQRT(B1-50)",
    ],
)
def test_an_old_reason_is_not_given_for_a_new_error(excel, formula):
    excel.put("B1", [[99]])
    excel.enter("D1", formula)
    assert excel.why("D1") == bad_k(99)
    excel.put("B1", [[5]])
    assert excel.shown("D1") == "#NUM!"
    assert excel.why("D1") == PASSED_ON


def test_an_old_inner_reason_is_not_passed_on(excel):
    excel.put("B1", [[99]])
    excel.enter("D1", "=PARETO_MLE(A1:A15,HILL(A1:A15,B1)+SQRT(B1-50))")
    excel.put("B1", [[5]])
    assert excel.why("D1").startswith("threshold holds the error #NUM!")


def test_a_new_formula_drops_the_reason(excel):
    excel.enter("D1", "=HILL(A1:A15,99)")
    excel.enter("D1", "=SQRT(-1)")
    assert excel.why("D1") == PASSED_ON
    excel.put("D1", [["#NUM!"]])
    assert excel.why("D1") == PASSED_ON


def test_an_inserted_row_does_not_hand_a_reason_to_the_next_cell(excel):
    """Afterwards D2 holds the very formula that D2 held before, for the other k."""
    excel.put("B1", [[77], [99]])
    for row in (1, 2):
        excel.enter(f"D{row}", f"=HILL(A:A,B{row})")
    excel.app.application.calculation = MANUAL
    excel.insert_top_row()
    assert [excel.why("D2"), excel.why("D3")] == [bad_k(77), bad_k(99)]


def test_the_same_address_on_another_sheet_has_its_own_reason(excel):
    excel.enter("D1", "=HILL(A1:A15,99)")
    excel.app.evaluate("Worksheets.Add(, Worksheets(1)).Name")
    excel.range("D1", 2).vba_set("Formula2", "=HILL(A1:A15,99)")
    assert excel.shown("D1", 2) == "#VALUE!"
    assert excel.why("D1") == bad_k(99)


def test_a_workbook_opened_again_or_a_reset_project_still_knows_why(excel, tmp_path):
    excel.enter("D1", "=PARETO_MLE(A1:A15,HILL(A1:A15,99))")
    reopened = Excel(path=excel.app.save(tmp_path / "book.xlsx"))
    reopened.app.application.calculation = MANUAL
    assert reopened.shown("D1") == "#VALUE!"
    assert not reopened.dll.server.requests
    assert reopened.why("D1") == bad_k(99)


def test_what_was_tried_in_the_dialog_is_not_the_reason(excel):
    excel.enter("D1", "=HILL(A1:A15,99)")
    excel.open_wizard("D1")
    excel.caller = excel.range("D1")
    excel.app.run("HILL", excel.range("A1:A15"), 77.0)
    excel.toolbar_enabled, excel.dialog_shown = True, False
    assert excel.why("D1") == bad_k(99)


def test_a_formula_that_cannot_be_replayed_says_what_is_known(excel):
    excel.enter("D1", "=HILL(A1:A15,98+ROW())")
    excel.enter("D2", "=IF(A1>0,HILL(A1:A15,97+ROW()))")
    assert excel.why("D1") == bad_k(99)
    assert excel.why("D2") == f"when HILL last failed in this cell: {bad_k(99)}"
    excel.app.run("ThisWorkbook.host_WorkbookBeforeClose", excel.book, False)
    assert excel.why("D1").startswith("press Ctrl+Alt+F9")
