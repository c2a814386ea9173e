"""What `calc -o` writes, and what it leaves alone."""

import io
import re

import pandas as pd
import pytest
import xlsxwriter
from openpyxl.worksheet.formula import ArrayFormula

from tests.support import rows
from tests.workbooks import calculated, opened, parts, saved, values, with_sheet_xml, workbook, zipped
from xl_nonlife.headless import recalculate


def stored(content):
    return recalculate(content).to_bytes()


def column(content, letter="C"):
    return [cell.value for cell in opened(content).active[letter] if cell.value is not None]


def counting(n):
    return saved(workbook({"A1": n, "C1": "=_xlfn.SEQUENCE(A1)", "E1": "=SUM(C:C)"}))


def edited_in_place(content, old, new):
    files = parts(content)
    sheet = files["xl/worksheets/sheet1.xml"]
    files["xl/worksheets/sheet1.xml"] = re.sub(f'(r="A1"[^>]*><v>){old}'.encode(), rb"\g<1>%d" % new, sheet)
    return zipped(files)


def edited_by_openpyxl(content, old, new):
    book = opened(content, data_only=False)
    book.active["A1"] = new
    return saved(book)


def test_its_own_output_comes_back_unchanged():
    first = stored(counting(3))
    assert stored(first) == first


@pytest.mark.parametrize("edit", [edited_in_place, edited_by_openpyxl])
def test_a_spill_grows_shrinks_fails_and_comes_back(edit):
    content, old = stored(counting(3)), 3
    for n in (5, 2, 1, 4, -1, 3):
        content, old = stored(edit(content, old, n)), n
        assert column(content) == (list(range(1, n + 1)) or ["#VALUE!"])
        assert n < 0 or column(content, "E") == [n * (n + 1) // 2]


def test_a_fixed_array_stays_fixed_through_openpyxl():
    content = stored(saved(workbook({"A1": 2, "C1": ArrayFormula("C1:C2", "=_xlfn.SEQUENCE(A1)")})))
    assert column(stored(edited_by_openpyxl(content, 2, 5))) == [1, 2]


@pytest.mark.parametrize("n", [3, 12_000])
@pytest.mark.parametrize("obstacle", ["mine", "=7"])
def test_a_blocked_spill_overwrites_nothing(n, obstacle):
    book, problems = calculated(workbook({"C1": f"=_xlfn.SEQUENCE({n})", "C3": obstacle}))
    assert values(book.active, "C1:C3") == [["#VALUE!"], [None], ["mine" if obstacle == "mine" else 7]]
    assert "C3 is not empty" in problems["Sheet!C1"]


@pytest.mark.parametrize("n", [3, 12_000])
def test_of_two_spills_that_cross_one_is_blocked(n):
    _, problems = calculated(workbook({"B1": f"=_xlfn.SEQUENCE({n})", "A2": "=_xlfn.SEQUENCE(1,3)"}))
    assert len(problems) == 1


def test_merged_cells_and_the_sheets_edge_block_a_spill():
    book = workbook({"A1": "={1;2}", "XFD1": "={1,2}"})
    book.active.merge_cells("A2:B2")
    problems = calculated(book)[1]
    assert "merged" in problems["Sheet!A1"]
    assert "more cells than the sheet has" in problems["Sheet!XFD1"]


def test_shared_formulas_that_spill_each_get_their_text():
    xml = '<row r="1"><c r="A1"><v>1</v></c><c r="B1"><f t="shared" ref="B1:B2" si="0">A1*{1,2}</f></c></row>'
    xml += '<row r="2"><c r="A2"><v>5</v></c><c r="B2"><f t="shared" si="0"/></c></row>'
    content = stored(with_sheet_xml(saved(workbook({})), xml))
    assert values(opened(stored(content)).active, "B1:C2") == [[1, 2], [5, 10]]
    assert opened(content, data_only=False).active["B2"].value.text == "=A2*{1,2}"


def test_styles_charts_and_macros_keep_their_bytes():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, data = book.add_worksheet(), book.add_worksheet("Data")
        sheet.set_column("A:A", 12, book.add_format({"num_format": "0.0"}))
        sheet.write_dynamic_array_formula("A1", '=CHAINLADDER(Data!A1:F6,"reserve")', book.add_format({"bold": True}))
        for number, row in enumerate(rows("lecture_cumulative")):
            data.write_row(number, 0, row)
        chart = book.add_chart({"type": "column"})
        chart.add_series({"values": "=Sheet1!$A$1:$A$6"})
        sheet.insert_chart("D2", chart)
        book.add_vba_project(io.BytesIO(b"macros"), is_stream=True)
    content = stored(file.getvalue())
    before, after = parts(file.getvalue()), parts(content)
    changed = {name for name in before if before[name] != after[name]}
    assert changed == {"xl/worksheets/sheet1.xml", "[Content_Types].xml", "_rels/.rels"}
    assert set(after) - set(before) == {"docProps/custom.xml"}
    sheet = opened(content, data_only=False).active
    assert (sheet["A1"].value.text, sheet["A1"].value.ref) == ('=CHAINLADDER(Data!A1:F6,"reserve")', "A1:A6")
    assert sheet["A1"].font.bold
    assert sheet["A6"].number_format == "0.0"
    assert pd.read_excel(io.BytesIO(content), header=None)[0].sum() == pytest.approx(355.7130967266)


def test_new_metadata_is_what_xlsxwriter_writes():
    from lxml import etree

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.add_worksheet().write_dynamic_array_formula("A1", "={1;2}")

    def outline(content):
        return [(e.tag, dict(e.attrib)) for e in etree.fromstring(parts(content)["xl/metadata.xml"]).iter()]

    assert outline(stored(counting(2))) == outline(file.getvalue())


@pytest.mark.parametrize("label", ["=1+1", "+cmd|'/C calc'!A0", "<b>&amp; Zürich"])
def test_labels_stay_text(label):
    book = workbook({"A1": "=BUHLMANN(Data!A1:C2)"}, Data=[["x", 1, 3], ["North", 5, 7]])
    book["Data"]["A1"] = label
    book["Data"]["A1"].data_type = "s"
    content = stored(stored(saved(book)))
    cell = opened(content, data_only=False).active["A2"]
    assert (cell.value, cell.data_type) == (label, "s")
    assert parts(content)["xl/worksheets/sheet1.xml"].count(b"<f") == 1


def test_a_sheet_with_prefixed_names_in_utf16():
    files = parts(counting(2))
    xml = files["xl/worksheets/sheet1.xml"].decode().replace("xmlns=", "xmlns:x=")
    xml = re.sub(r"<(/?)(?=\w)", r"<\1x:", xml)
    files["xl/worksheets/sheet1.xml"] = ('<?xml version="1.0" encoding="UTF-16"?>' + xml).encode("utf-16")
    assert column(stored(zipped(files))) == [1, 2]
