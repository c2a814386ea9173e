"""The kinds of formula and reference that workbooks hold."""

import math
from datetime import date

import pytest
from openpyxl.utils.datetime import MAC_EPOCH
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from tests.workbooks import calculated, saved, values, with_sheet_xml, workbook

CLAIMS = [["Year", "Net amount"], [2020, 1], [2021, 2], [2021, 4], [2021, 8]]
# Hill's alpha from the largest 2, 3 and 4 of 1, 2, 4, 8
ALPHA = {2: 2 / math.log(2), 3: 1 / math.log(2), 4: 2 / (3 * math.log(2))}


def book_with(cells):
    book = workbook(cells, Data=CLAIMS)
    book["Data"].add_table(Table(displayName="Claims", ref="A1:B5"))
    names = {
        "losses": "Data!$B$2:$B$5",
        "column": "Data!$B:$B",
        "growing": "OFFSET(Data!$B$2,0,0,COUNT(Data!$B:$B),1)",
        "three": "1+2",
        "estimate": "HILL(losses,three)",
        "loop": "loop+1",
    }
    for name, text in names.items():
        book.defined_names[name] = DefinedName(name, attr_text=text)
    book.active.defined_names["own"] = DefinedName("own", attr_text="Data!$B$3:$B$5")
    return book


@pytest.mark.parametrize(
    "formula",
    [
        "HILL(Data!B2:B5,3)",
        "hill( data!B2:B5 , 3 )",
        "[1]!HILL(Data!B2:B5,3)",
        "_xludf.HILL(Data!B2:B5,3)",
        "'C:\\Add ins\\xl_nonlife.xlam'!HILL(Data!B2:B5,3)",
        "_xlfn.SINGLE(HILL(Data!B2:B5,{3;2}))",
        "HILL(Data!B:B,3)",
        "HILL(Data!B2:B5,3,,)",
        "HILL(Data!B2:B5,3,Z9,Z9)",
        "HILL(losses,three)",
        "HILL(losses,three*2-3)",
        "HILL(column,3)",
        "HILL(growing,3)",
        "HILL(own,3)",
        "estimate",
        "HILL(Claims[Net amount],3)",
        "HILL(Claims[[#All],[Net amount]],3)",
        "HILL(INDEX(Claims,0,2),3)",
        "HILL(Data!B2:INDEX(Data!B:B,5),3)",
        'HILL(INDIRECT("Data!B2:B5"),3)',
        "HILL(_xlfn._xlws.FILTER(losses,Data!A2:A5=2021),3)",
        'HILL(IF(ISNUMBER(Data!B1:B9),Data!B1:B9,""),3)',
        "HILL(EXP(LN(losses)),3)",
        "HILL(2^ROW(A1:A4),3)",
        "_xlfn.LET(_xlpm.x,losses,HILL(_xlpm.x,3))",
        "PARETO_MLE(losses,2)",
        "PARETO_MLE(own,,FALSE)",
    ],
)
def test_spellings_of_one_call(formula):
    book, problems = calculated(book_with({"A1": f"={formula}"}))
    assert problems == {}
    assert list(book.active.values) == [(pytest.approx(ALPHA[3]), *[None] * (book.active.max_column - 1))]


def test_a_table_column_reads_its_own_row():
    book = workbook({"A1": "k", "B1": "alpha", "A2": 2, "A3": 3}, Data=CLAIMS)
    book.active["B2"] = book.active["B3"] = "=HILL(Data!B:B,Ks[[#This Row],[k]])"
    book.active.add_table(Table(displayName="Ks", ref="A1:B3"))
    assert values(calculated(book)[0].active, "B2:B3") == [[pytest.approx(ALPHA[2])], [pytest.approx(ALPHA[3])]]


def test_a_formula_filled_down_as_excel_stores_it():
    rows = '<row r="1"><c r="A1"><v>2</v></c><c r="B1"><f t="shared" ref="B1:B3" si="0">'
    rows += "[1]!HILL(Data!$B$2:$B$5,A1)</f><v>9</v></c></row>"
    rows += "".join(f'<row><c><v>{k}</v></c><c><f t="shared" si="0"/><v>9</v></c></row>' for k in (3, 4))
    book, _ = calculated(with_sheet_xml(saved(book_with({})), rows))
    assert [row[0] for row in values(book.active, "B1:B3")] == pytest.approx(list(ALPHA.values()))


def test_ctrl_shift_enter_keeps_its_size():
    formulas = {"A1:A3": "{2;3}", "C1:C2": "{2;3;4}", "E1:E2": "3", "G1": "{3;4}"}
    cells = {ref[:2]: ArrayFormula(ref, f"=HILL(losses,{k})") for ref, k in formulas.items()}
    book, problems = calculated(book_with(cells))
    two, three = pytest.approx(ALPHA[2]), pytest.approx(ALPHA[3])
    assert problems == {}
    assert [row[::2] for row in values(book.active, "A1:G3")] == [
        [two, two, three, three],
        [three, three, three, None],
        ["#N/A", None, None, None],
    ]


@pytest.mark.parametrize("k", ["3", "{2;3}"])
def test_spill_references(k):
    book, _ = calculated(
        book_with({"A1": "=SUM(_xlfn.ANCHORARRAY(C1))", "B1": "=SUM(C1#)", "C1": f"=HILL(losses,{k})"})
    )
    assert values(book.active, "A1:B1") == [[pytest.approx(ALPHA[3] + ALPHA[2] * (k != "3"))] * 2]


def test_spills_beyond_the_engines_limit_reach_their_readers():
    cells = {"A1": "=SUM(C:C)", "A2": "=ROWS(D1#)", "A3": "=C12000", "C1": "=D1#*2", "D1": "=_xlfn.SEQUENCE(12000)"}
    book, problems = calculated(workbook(cells))
    assert problems == {}
    assert values(book.active, "A1:A3") == [[12000 * 12001], [12000], [24000]]
    assert book.active["D12000"].value == 12000


def test_a_range_sees_what_spills_into_it():
    book, _ = calculated(workbook({"A1": "=HILL(C2:C4,3)", "C1": "={1;2;4;8}"}))
    assert book.active["A1"].value == pytest.approx(ALPHA[3])


@pytest.mark.parametrize(("title", "blocked"), [('="Claims"', []), ("={1;1;1;16}", ["Sheet!C1"])])
def test_a_formula_above_a_range_with_room(title, blocked):
    book, problems = calculated(workbook({"A1": "=HILL(C2:C9,2)", "C1": title, "C2": 4, "C3": 8}))
    assert book.active["A1"].value == pytest.approx(ALPHA[2])
    assert list(problems) == blocked


def test_dates_follow_the_1904_system():
    book = workbook(
        {"A1": "=CHAINLADDER(Data!A1:C3)"}, Data=[[date(2020 + n, 12, 31), 1, 2][: 3 - n // 2] for n in range(3)]
    )
    book.epoch = MAC_EPOCH
    assert values(calculated(book)[0].active, "A2:A4") == [["2020-12-31"], ["2021-12-31"], ["2022-12-31"]]


def test_a_plain_formula_that_excel_calculated_does_not_start_to_spill():
    rows = '<row r="2"><c r="A2"><f>HILL(losses,{3;2})</f><v>9</v></c><c r="C2"><f>Data!B1:B5*10</f><v>9</v></c></row>'
    book, _ = calculated(with_sheet_xml(saved(book_with({})), rows))
    assert values(book.active, "A2:C3") == [[pytest.approx(ALPHA[3]), None, 10], [None] * 3]


@pytest.mark.parametrize("array", ["HILL(losses,{2;99})", "C1#"])
@pytest.mark.parametrize("formula", ["INDEX({},2,1)", "ROWS({})", "MATCH(1,{},0)", "VLOOKUP(1,{},2,FALSE)"])
def test_a_failed_array_is_not_looked_into(formula, array):
    book, _ = calculated(book_with({"A1": "=" + formula.format(array), "C1": "=HILL(losses,{2;99})"}))
    assert book.active["A1"].value == "#NUM!"


def test_a_part_of_a_spill_is_a_range():
    cells = {"A1": "=SUM(INDEX(C1#,2):INDEX(C1#,3))", "A2": '=COUNTIF(INDEX(C1#,0,1),">1")', "C1": "={1;2;4}"}
    cells |= {"A3": "=INDEX(INDEX(C1#,0,1),ROWS(C1#))", "A4": "=INDEX(E1#,2)", "E1": "=1/{0;4}"}
    assert values(calculated(workbook(cells))[0].active, "A1:A4") == [[6], [2], [4], [0.25]]


def test_reasons_belong_to_their_cells():
    cells = {
        "A1": "=HILL(losses,99)",
        "A2": "=HILL(losses,PARETO_MLE(losses,-1))",
        "A3": "=A1+1",
        "A4": "=IFERROR(HILL(losses,99),0)+1/0",
        "A5": "=IFERROR(HILL(losses,99),0)",
        "A6": "=HILL(losses,A1)",
    }
    cells |= {f"B{row}": f"=NONLIFE_WHY(A{row})" for row in range(1, 7)} | {"B7": "=NONLIFE_WHY(HILL(losses,77))"}
    book, problems = calculated(book_with(cells))
    assert [row[0] for row in values(book.active, "A1:A6")] == ["#NUM!", "#NUM!", "#NUM!", "#DIV/0!", 0, "#VALUE!"]
    why = [row[0] for row in values(book.active, "B1:B7")]
    starts = [
        "k is 99",
        "threshold is -1",
        "a cell that it refers to",
        "the formula, or a cell",
        None,
        "k holds the error",
    ]
    assert [text and text[: len(start)] for text, start in zip(why, starts, strict=False)] == starts
    assert why[6].startswith("k is 77")
    assert problems == {f"Sheet!A{row}": why[row - 1] for row in (1, 2, 3, 4, 6)}


@pytest.mark.parametrize(
    ("formula", "why"),
    [
        ("MYMACRO(1)", "MYMACRO is not known"),
        ("IFERROR(MYMACRO(1),0)", "MYMACRO is not known"),
        ("HIL(losses,3)", "is it HILL?"),
        ("[2]Rates!A1", "another workbook"),
        ("SUM(Sheet:Data!B2)", "several sheets"),
        ("SUM(CHOOSE({1,2},3,4))", "CHOOSE takes one value"),
        ("IFERROR(SUM(losses Data!B2:B3),0)", "cannot be read"),
        ("A1+1", "circular"),
        ("loop", "refers to itself"),
        ("1+", "cannot be read"),
    ],
)
def test_what_cannot_be_calculated_keeps_its_value_and_so_do_its_readers(formula, why):
    rows = f'<row r="1"><c r="A1"><f>{formula}</f><v>42</v></c><c r="B1"><f>IFERROR(A1*2,0)</f><v>84</v></c>'
    rows += '<c r="C1"><f>COUNT(B1:B9)</f><v>1</v></c><c r="D1"><f>1+1</f><v>7</v></c></row>'
    book, problems = calculated(with_sheet_xml(saved(book_with({})), rows))
    assert values(book.active, "A1:D1") == [[42, 84, 1, 2]]
    assert list(problems) == ["Sheet!A1", "Sheet!B1", "Sheet!C1"]
    assert why in problems["Sheet!A1"]
    assert "depends on Sheet!A1" in problems["Sheet!B1"]


def test_subtotals_over_hidden_rows_are_not_guessed():
    book = book_with({"A1": "=SUBTOTAL(109,losses)"})
    assert calculated(book)[0].active["A1"].value == 15
    book["Data"].row_dimensions[3].hidden = True
    assert "hidden rows" in calculated(book)[1]["Sheet!A1"]


@pytest.mark.parametrize("cells", ["Data!A1:XFC1000000", "Data!Z:Z", "Z:Z"])
def test_huge_and_empty_ranges_get_a_reason(cells):
    _, problems = calculated(book_with({"A1": f"=HILL({cells},3)"}))
    assert problems["Sheet!A1"].endswith(("select a smaller range", "with the data", "[convention], [limit])"))
