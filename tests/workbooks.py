"""Making workbooks with openpyxl, and running `xl-nonlife calc` on them."""

import functools
import io
import re
import zipfile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.utils import range_boundaries

from xl_nonlife.headless import recalculate
from xl_nonlife.templates import build


def workbook(cells, **data):
    """A sheet Sheet with `cells` by address, and a sheet of rows for each of `data`."""
    book = Workbook()
    for address, value in cells.items():
        book.active[address] = value
    for name, rows in data.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def opened(content, data_only=True):
    return load_workbook(io.BytesIO(content), data_only=data_only)


def calculated(book):
    """The workbook's stored values after a recalculation, and the reason for each problem by address."""
    done = recalculate(book if isinstance(book, bytes) else saved(book))
    return opened(done.to_bytes()), {formula.address: outcome.reason for formula, outcome in done.problems.items()}


def values(sheet, cells):
    return [[cell.value for cell in row] for row in sheet[cells]]


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return file.getvalue()


def with_sheet_xml(content, rows):
    """The workbook with these `<row>` elements in its empty first sheet, for what openpyxl cannot write."""
    files, sheet = parts(content), "xl/worksheets/sheet1.xml"
    files[sheet] = re.sub(
        rb"<sheetData.*(/sheetData|/)>(?=<pageM)", f"<sheetData>{rows}</sheetData>".encode(), files[sheet]
    )
    return zipped(files)


template = functools.cache(build)


def pasted(name, **ranges):
    """The values of a template after each named range was cleared and got new rows; it must have no errors."""
    book = opened(template(name), data_only=False)
    for range_name, rows in ranges.items():
        ((title, cells),) = book.defined_names[range_name].destinations
        sheet, (left, top, right, bottom) = book[title], range_boundaries(cells)
        for row in sheet.iter_rows(top, min(bottom, sheet.max_row), left, min(right, sheet.max_column)):
            for cell in row:
                cell.value = None
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                sheet.cell(top + down, left + across, value)
    result, problems = calculated(book)
    assert problems == {}, problems
    return result


def named(book, name):
    """The values that are not blank in a defined name, row by row; of a spill, those of its first column."""
    meaning = book.defined_names[name].attr_text
    title, cells = re.search(r"'?([^'(]+)'?!([$\w:]+)", meaning).groups()
    sheet, (left, top, right, bottom) = book[title], range_boundaries(cells)
    rows = sheet.iter_rows(top, None if "ANCHORARRAY" in meaning else bottom, left, right, values_only=True)
    return [value for row in rows for value in row if value not in (None, "")]


def assert_same_values(first, second, but=""):
    for ours, theirs in zip(opened(first), opened(second), strict=True):
        if ours.title == but:
            continue
        for row, other in zip(ours.values, theirs.values, strict=True):
            for cell, expected in zip(row, other, strict=True):
                if isinstance(expected, (int, float)):
                    assert cell == pytest.approx(expected, rel=1e-5, abs=1e-9)
                else:
                    assert _rounded(cell) == _rounded(expected)


def _rounded(cell):
    """Another processor may change the last digits, also within a distribution's text."""
    if not isinstance(cell, str):
        return cell
    return re.sub(r"\d+\.\d+(e-?\d+)?", lambda number: f"{float(number[0]):.4g}", cell)
