"""What the add-in does to a workbook that opens. Whether Excel would bind a bare call itself is not modelled."""

import re

import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from pyopenvba.apps.excel import Range
from pyopenvba.interpreter._values import error

from tests.excel.host import Excel
from tests.support import ROOT
from tests.workbooks import opened, workbook
from xl_nonlife.excel import addin
from xl_nonlife.functions import catalogue

COLLEAGUES = "C:\\Users\\other\\AppData\\Roaming\\Microsoft\\Excel\\XLSTART\\XL_nonlife.xlam"
CALL = "HILL({1;2;4},2)"


def opens(excel, book):
    excel.app.run("ThisWorkbook.host_WorkbookOpen", book)
    book.leaving_protected_view = False
    excel.app.run("ThisWorkbook.host_WorkbookActivate", book)


@pytest.fixture
def travelled(excel):
    """A colleague's workbook, beside the add-in that Excel has loaded."""
    excel.book.name, excel.book.path = addin.FILE_NAME, "/XLSTART"
    excel.app.application._this_workbook = excel.book
    excel.app.run("ThisWorkbook.Workbook_Open")
    book = excel.app.add_workbook()
    book.links = ["C:\\data\\claims.xlsx", COLLEAGUES, "C:\\old_xl_nonlife.xlam", "https://a/b/xl_nonlife.xlam"]
    return book


@pytest.mark.parametrize("way", ["before the add-in", "later", "from Protected View"])
def test_links_to_the_add_in_elsewhere_are_pointed_here(excel, travelled, way):
    travelled.leaving_protected_view = way == "from Protected View"
    if way == "before the add-in":
        excel.app.run("ThisWorkbook.Workbook_Open")
    else:
        opens(excel, travelled)
    here = excel.book.vba_get("FullName")
    assert travelled.links == ["C:\\data\\claims.xlsx", here, "C:\\old_xl_nonlife.xlam", here]
    assert excel.app.application.display_alerts
    assert not excel.app.dialogs


def test_a_link_that_cannot_be_changed_is_reported_once(excel, travelled):
    travelled.sheets_[0].vba_get("Protect")
    opens(excel, travelled)
    excel.app.run("ThisWorkbook.host_WorkbookActivate", travelled)
    (dialog,) = excel.app.dialogs
    assert "Unprotect" in dialog[1]
    assert excel.app.application.display_alerts


@pytest.fixture
def entered(monkeypatch):
    """The formulas that VBA enters, as {(sheet, cells): (property, text)}."""
    log = {}
    for name in ("Formula", "Formula2", "FormulaArray"):
        member = Range._vba_members[name.lower()]

        def enter(block, text, name=name, real=member.setter):
            real(block, text)
            log[block.sheet.name, block.vba_get("Address").replace("$", "")] = name, text

        monkeypatch.setattr(member, "setter", enter)
    return log


def loaded(book, tmp_path, **facts):
    book.save(path := tmp_path / "book.xlsx")
    excel = Excel(path=path)
    vars(excel.book).update(facts)
    # Excel calculates on loading what has no stored result.
    excel.book.calculator.rebuild()
    excel.shown("A1:C9")
    excel.app.run("ThisWorkbook.Workbook_Open")
    return excel


def test_each_call_that_openpyxl_wrote_is_entered_again_in_its_kind_and_nothing_else(tmp_path, entered):
    cells = {
        "A1": f"={CALL}",
        "A2": f"=IFERROR(1+{CALL.lower()},0)",
        "A3": f"=_xludf.{CALL}",
        "A4": "=SUM(A1:A2)",
        "A5": "=UPHILL(1)+_xll.HILL(1)",
        "A6": "HILL(",
        "C1": ArrayFormula("C1:C2", "=HILL({1;2;4},{2;3})"),
    }
    book = workbook(cells)
    book.defined_names["alpha"] = DefinedName("alpha", attr_text=f"_xludf.{CALL}")
    excel = loaded(book, tmp_path)
    assert {cells: kind for (_, cells), (kind, _) in entered.items()} == {
        "A1": "Formula2",
        "A2": "Formula2",
        "A3": "Formula2",
        "C1:C2": "FormulaArray",
    }
    assert excel.shown("A3") == excel.shown("A1") == excel.enter("E1", "=alpha") == pytest.approx(2.88539008)
    assert excel.app.evaluate("Application.Calculation = xlCalculationAutomatic")
    assert not excel.app.dialogs


def test_excel_2019_has_no_formula2(tmp_path, entered, monkeypatch):
    def absent(*_):
        raise error(438)

    monkeypatch.setattr(Range._vba_members["formula2"], "getter", absent)
    excel = loaded(workbook({"A1": f"={CALL}"}), tmp_path)
    assert entered == {("Sheet", "A1"): ("Formula", f"={CALL}")}
    assert not excel.app.dialogs


def test_beside_a_link_only_what_shows_name_is_entered_again(tmp_path, entered):
    cells = {"A1": f"={CALL}", "A2": "=HILL({1;2},99)", "A3": f"={CALL}+unknown"}
    loaded(workbook(cells), tmp_path, links=["C:\\other.xlam"])
    assert list(entered) == [("Sheet", "A3")]


def test_a_workbook_with_macros_may_have_its_own_function_of_that_name(tmp_path, entered):
    loaded(workbook({"A1": f"={CALL}"}), tmp_path, has_macros=True)
    assert not entered


def test_the_released_workbook_is_bound_and_keeps_its_formulas_and_values(entered):
    path = ROOT / "tests" / "released" / "quickstart-0.1.0.xlsx"
    ours = re.compile(rf"\b({'|'.join(catalogue())})\(")
    stored, formulas = (opened(path.read_bytes(), data_only) for data_only in (True, False))
    cells = (cell for sheet in formulas for row in sheet for cell in row if cell.data_type == "f")
    calls = {(c.parent.title, c.coordinate) for c in cells if ours.search(getattr(c.value, "text", c.value))}
    excel = Excel(path=path)
    excel.app.run("ThisWorkbook.Workbook_Open")
    assert set(entered) == calls != set()
    assert not excel.app.dialogs
    for sheet, cell in calls:
        assert excel.range(cell, sheet).vba_get("Value2") == pytest.approx(stored[sheet][cell].value or "")
