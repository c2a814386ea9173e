"""A formula's way through udfs.bas, xlwings' server and the core, and back into the sheet."""

import dataclasses
import datetime
import math
import re
from unittest import mock

import pytest
from pyopenvba.apps.excel import Range
from pyopenvba.interpreter._values import EMPTY

from tests.excel.com import xlwings_server
from tests.excel.host import Excel, stock_modules, xlwings_modules
from tests.support import array, reason, rows
from xl_nonlife import udfs
from xl_nonlife.cells.values.dates import USES_1904
from xl_nonlife.cells.values.given import ERROR_CODES
from xl_nonlife.excel import vba
from xl_nonlife.functions import catalogue

CLAIMS = array("storm_flood")


def hill(k, claims=CLAIMS):
    largest = sorted(claims, reverse=True)[:k]
    return pytest.approx(k / sum(math.log(claim / largest[-1]) for claim in largest), rel=1e-12)


def sent(excel):
    """The arguments of the latest call, as Python got them."""
    return excel.dll.server.requests[-1][2][2]


@pytest.fixture
def version_gives(monkeypatch):
    """Lets NONLIFE_VERSION stand in for a function with any result."""

    def replace(function):
        declared = dataclasses.replace(catalogue()["NONLIFE_VERSION"], function=function)
        monkeypatch.setitem(catalogue(), "NONLIFE_VERSION", declared)

    return replace


def test_one_call_to_python_with_values_alone(excel):
    excel.put("B1", [[5]])
    assert excel.enter("D1", "=HILL(A1:A15,B1)") == hill(5)
    assert len(excel.dll.server.requests) == 1
    assert sent(excel) == (tuple((claim,) for claim in CLAIMS), 5.0, *[None] * (len(catalogue()["HILL"].arguments) - 2))


def test_python_is_started_once(excel):
    for k in (3, 4, 5):
        assert excel.enter(f"D{k}", f"=HILL(A1:A15,{k})") == hill(k)
    assert len(excel.dll.commands) == 1


@pytest.mark.parametrize("output", ["", "B1", '""'])
def test_a_skipped_or_empty_argument_is_the_default(excel, output):
    assert excel.enter("D1", f'=HILL(A1:A15,5,{output},"next")') == udfs.HILL(CLAIMS, 5, convention="next")


def test_a_missing_argument_has_a_reason(excel):
    assert excel.enter("D1", "=HILL(A1:A15)") == "#VALUE!"
    assert excel.why("D1").startswith("k is missing")


def test_a_single_cell_is_a_list(excel):
    assert excel.enter("D1", "=PARETO_MLE(A1,1)") == "#NUM!"
    assert excel.why("D1") == reason(udfs.PARETO_MLE, [CLAIMS[0]], 1)


def test_results_keep_the_shape_of_rows_and_columns(excel):
    excel.put("B1", [[3, 4]])
    assert excel.enter("D2", "=HILL(A1:A15,B1:C1)") == [[hill(3), hill(4)]]
    assert excel.enter("D3", "=HILL(A1:A15,{3,4})") == [[hill(3), hill(4)]]
    assert excel.enter("D4", "=HILL(A1:A15,{3;4})") == [[hill(3)], [hill(4)]]
    assert excel.enter("D6", '=CHAINLADDER({100,150,165;120,180,"";130,"",""},"factors")') == [[1.5, 1.1]]


def test_an_array_formula_fills_its_range_and_each_cell_knows_why(excel):
    excel.put("B1", [[3], [4]])
    excel.range("D1:D2").vba_set("FormulaArray", "=HILL(A1:A15,B1:B2)")
    assert [excel.shown("D1"), excel.shown("D2")] == [hill(3), hill(4)]
    excel.put("B2", [[99]])
    assert excel.shown("D2") == "#NUM!"
    assert "99" in excel.why("D2")


@pytest.mark.parametrize(("block", "shape"), [("A:A", (15, 1)), ("A3:A1048576", (13, 1)), ("2:2", (1, 4))])
def test_a_range_to_the_edge_is_cut_to_the_used_range(excel, block, shape):
    excel.enter("D1", f"=HILL({block},2)")
    assert (len(sent(excel)[0]), len(sent(excel)[0][0])) == shape


def test_other_ranges_keep_their_shape_and_a_reason_its_row():
    excel = Excel()
    excel.put("A5", [[10], [20], ["tbc"], [40]])
    assert excel.enter("D5", "=HILL(A:A,2)") == "#VALUE!"
    assert "row 7" in excel.why("D5")
    excel.enter("D6", "=HILL(A5:A40,2)")
    assert len(sent(excel)[0]) == 36


def test_a_range_beyond_the_used_range_is_empty(excel):
    assert excel.enter("D1", "=HILL(A100:A1048576,2)") == "#VALUE!"
    assert excel.why("D1").startswith("claims is missing or empty")


@pytest.mark.parametrize(
    ("block", "words"), [("(A1:A5,A7:A9)", "several separate ranges"), ("F1:Z1000000", "limit of 4,194,304")]
)
def test_what_cannot_be_passed_is_refused_before_python(excel, block, words):
    assert excel.enter("D1", f"=HILL({block},2)") == "#VALUE!"
    assert excel.why("D1").startswith("claims ")
    assert words in excel.why("D1")
    assert not excel.dll.commands


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#REF!", "#NAME?", "#NULL!", "#NUM!", "#VALUE!"])
def test_an_error_cell_in_the_data_is_an_error(excel, error):
    excel.put("A4", [[error]])
    assert excel.enter("D1", "=HILL(A1:A15,5)") == "#VALUE!"
    assert sent(excel)[0][3] == (ERROR_CODES[error],)
    assert f"row 4 holds the error {error}" in excel.why("D1")


def test_a_blocked_spill_is_an_error_to_others_and_has_a_reason(excel):
    assert excel.enter("A4", "=HILL({1;2;4;8},{2;3})") == "#SPILL!"
    assert "clear the cells" in excel.why("A4")
    assert excel.enter("D1", "=HILL(A1:A15,5)") == "#VALUE!"
    assert "row 4 holds the error #SPILL!" in excel.why("D1")


def test_currency_and_date_cells_arrive_as_the_numbers_they_hold(excel):
    excel.put("B1", [[1.23456789], [45000.5]])
    excel.range("B1").vba_set("NumberFormat", "$#,##0.00")
    excel.range("B2").vba_set("NumberFormat", "yyyy-mm-dd")
    assert excel.enter("D1", "=HILL(B1:B2,2)") == hill(2, [1.23456789, 45000.5])
    assert sent(excel)[0] == ((1.23456789,), (45000.5,))


@pytest.mark.parametrize("uses_1904", [False, True])
def test_the_calling_workbook_sets_the_date_system(excel, version_gives, uses_1904):
    version_gives(USES_1904.get)
    excel.uses_1904 = uses_1904
    assert excel.enter("D1", "=NONLIFE_VERSION()") is uses_1904


def test_long_texts_arrive_whole_unless_the_table_also_has_numbers(excel, version_gives):
    text = "α" * 300
    version_gives(lambda: text)
    assert excel.enter("D1", "=NONLIFE_VERSION()") == text
    version_gives(lambda: [["a", text], ["1", "b"]])
    assert excel.enter("D2", "=NONLIFE_VERSION()") == [["a", text], ["1", "b"]]
    version_gives(lambda: [[1.5, text]])
    assert excel.enter("D4", "=NONLIFE_VERSION()") == [[1.5, text[:254] + "…"]]


def test_no_help_is_shortened():
    xlwings_server()
    from xl_nonlife.excel.bridge import calculate

    for name in catalogue():
        assert calculate("NONLIFE_HELP", False, (name,))[1] == udfs.NONLIFE_HELP(name)


def test_a_very_tall_result_has_a_reason_ready_should_excel_refuse_it(excel, version_gives):
    version_gives(lambda: [[1.0]] * 65_537)
    assert excel.enter("D2", '=ROWS(NONLIFE_VERSION())+"x"') == "#VALUE!"
    assert "65,537 rows" in excel.why("D2")


def test_a_function_that_the_package_lacks_asks_for_a_new_install(excel):
    # Unlike monkeypatch, this restores the order of the functions too.
    with mock.patch.dict(catalogue()):
        del catalogue()["HILL"]
        assert excel.enter("D1", "=HILL(A1:A15,5)") == "#VALUE!"
        assert "xl-nonlife install" in excel.why("D1")


def test_a_macro_can_call_a_function(excel):
    assert excel.app.evaluate('HILL(Range("A1:A15"), 5)') == hill(5)


def test_what_excel_has_not_calculated_yet_is_not_sent_as_blank(excel, monkeypatch):
    excel.enter("A3", "=A2+1")
    excel.range("A4").vba_get("ClearContents")
    assert excel.enter("D1", "=HILL(A1:A15,5)") == hill(5, [*CLAIMS[:2], CLAIMS[1] + 1, *CLAIMS[4:]])
    value2 = Range._vba_members["value2"]
    calculated = value2.getter

    def before_a3_is_calculated(block):
        values = calculated(block)
        if block.vba_get("Address") == "$A$1:$A$15":
            values.set([3, 1], EMPTY)
        return EMPTY if block.vba_get("Address") == "$A$3" else values

    monkeypatch.setattr(value2, "getter", before_a3_is_calculated)
    for formula, argument in (("=HILL(A1:A15,6)", "claims"), ("=HILL({1;2;4},A3)", "k")):
        assert excel.enter("D2", formula) == "#VALUE!"
        assert excel.why("D2") == f"{argument} holds a formula that is not calculated yet; press F9"
    assert len(excel.dll.server.requests) == 1


def test_the_request_is_an_expression_which_vba_passes_by_value():
    assert re.findall(r'CallUDF\("[\w.]+", "\w+", (\w+\(?)', vba.module_text()) == ["Array("]


HEAVY = next(each for each in catalogue().values() if each.heavy)


def test_heavy_functions_wait_for_the_dialog_to_close(excel):
    excel.open_wizard("D1")
    assert excel.enter("D1", HEAVY.example.formula(HEAVY.name)) == "#N/A"
    assert not excel.dll.server.requests
    assert excel.enter("D1", "=HILL(A1:A15,5)") == hill(5)


@pytest.mark.parametrize(
    ("toolbar_enabled", "dialog_shown", "active"),
    [(False, False, "D1"), (True, True, "D1"), (False, True, "C1")],
    ids=["a workbook opens", "another dialog", "another cell"],
)
def test_heavy_functions_wait_for_nothing_else(excel, toolbar_enabled, dialog_shown, active):
    excel.open_wizard(active)
    excel.toolbar_enabled, excel.dialog_shown = toolbar_enabled, dialog_shown
    assert HEAVY.example.agrees(excel.enter("D1", HEAVY.example.formula(HEAVY.name)))


NOON = datetime.datetime(2030, 1, 1, 12)


def test_python_that_cannot_start_is_a_reason_and_is_tried_again_later(excel):
    excel.dll.problem = "Could not create Python process.\nError message: Not found.\r\n\nCommand: x"
    excel.app.freeze_clock(NOON)
    assert [excel.enter(f"D{k}", f"=HILL(A1:A15,{k})") for k in (3, 4)] == ["#VALUE!"] * 2
    assert excel.why("D4") == (
        "Python could not start (Could not create Python process. Not found.); "
        "double-click Doctor.cmd, or run xl-nonlife doctor"
    )
    assert len(excel.dll.commands) == 1
    excel.dll.problem = ""
    excel.app.freeze_clock(NOON + datetime.timedelta(seconds=21))
    assert excel.enter("D3", "=HILL(A1:A15,3)") == hill(3)


def test_a_denied_start_names_defender(excel):
    excel.dll.problem = "Could not create Python process.\nError message: Access is denied.\r\n\nCommand: x"
    assert excel.enter("D1", "=HILL(A1:A15,3)") == "#VALUE!"
    assert "Defender's rule against child processes" in excel.why("D1")


def test_python_that_has_ended_is_started_again_by_another_command(excel):
    excel.app.freeze_clock(NOON)
    excel.enter("D1", "=HILL(A1:A15,3)")
    excel.dll.server.running = False
    excel.app.freeze_clock(NOON + datetime.timedelta(seconds=1))
    assert excel.enter("D2", "=HILL(A1:A15,4)") == hill(4)
    assert len(set(excel.dll.commands)) == 2


def test_ending_a_stuck_python_ends_the_calculation(excel):
    excel.app.freeze_clock(NOON)
    excel.dll.server.ends_in_next_call = True
    assert [excel.enter(f"D{k}", f"=HILL(A1:A15,{k})") for k in (3, 4)] == ["#VALUE!"] * 2
    assert excel.why("D3").startswith("Python ended during a calculation")
    assert len(excel.dll.server.requests) == len(excel.dll.commands) == 1
    excel.app.freeze_clock(NOON + datetime.timedelta(seconds=6))
    assert excel.enter("D3", "=HILL(A1:A15,3)") == hill(3)


def test_the_module_works_without_the_rest_of_the_add_in():
    excel = Excel({**xlwings_modules(), vba.MODULE_NAME: vba.module_text()})
    excel.put("A1", rows("storm_flood"))
    assert excel.enter("D1", "=HILL(A:A,5)") == hill(5)
    assert excel.enter("D2", "=HILL(A:A,99)") == "#NUM!"
    assert "99" in excel.why("D2")


def test_the_stock_wrappers_give_real_errors_and_read_dates_and_currency():
    excel = Excel(stock_modules())
    excel.put("A1", [[1.25], [45000.5], [7]])
    excel.range("A1").vba_set("NumberFormat", "$#,##0.00")
    excel.range("A2").vba_set("NumberFormat", "yyyy-mm-dd")
    assert excel.enter("D1", "=HILL(A1:A3,{2,3})") == [[hill(k, [1.25, 45000.5, 7]) for k in (2, 3)]]
    excel.put("A3", [["#N/A"]])
    assert excel.enter("D2", "=HILL(A1:A3,2)") == "#VALUE!"


def test_the_stock_wrappers_know_a_cell_that_skips_every_argument():
    assert Excel(stock_modules()).enter("A1", "=NONLIFE_WHY()") == ""


def test_a_python_function_that_xlwings_runs_gets_pythons_results():
    xlwings_server()
    assert udfs.HILL.__xlfunc__
    assert udfs.HILL(CLAIMS, 5) == hill(5)
    assert "99" in reason(udfs.HILL, CLAIMS, 99)
