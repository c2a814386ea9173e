"""Workbooks stored as Excel stores them: with results, its calculation settings and its link to the add-in."""

import re
from collections import defaultdict
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.workbook.defined_name import DefinedName

from tests.workbooks import parts, saved, with_sheet_xml, workbook
from xl_nonlife.headless.dynamic_arrays import dynamic_mark
from xl_nonlife.headless.package import open_package

ADD_IN = "file:///C:\\Users\\me\\AppData\\Roaming\\Microsoft\\AddIns\\xl_nonlife.xlam"
_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_LINK = (
    '<externalLink xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    f'<externalBook xmlns:r="{_KINDS}" r:id="rId1"><sheetNames><sheetName val="Sheet1"/></sheetNames>'
    '<definedNames><definedName name="HILL"/></definedNames>'
    '<sheetDataSet><sheetData sheetId="0"/></sheetDataSet></externalBook></externalLink>'
)


class Stored(NamedTuple):
    """A formula and its result. It spills over `spill`, or was entered with Ctrl+Shift+Enter over `fixed`."""

    formula: str
    value: Any
    spill: str = ""
    fixed: str = ""


def excel_book(cells, names=None, link=ADD_IN, **data):
    """A sheet Sheet with `cells` by address, and a sheet of rows for each of `data`."""
    book = workbook({}, **data)
    for name, text in (names or {}).items():
        book.defined_names[name] = DefinedName(name, attr_text=text)
    rows = defaultdict(list)
    for address in sorted(cells, key=coordinate_to_tuple):
        rows[coordinate_to_tuple(address)[0]].append(_cell(address, cells[address]))
    xml = "".join(f'<row r="{row}">{"".join(each)}</row>' for row, each in rows.items())
    package, main = open_package(with_sheet_xml(saved(book), xml)), "xl/workbook.xml"
    if 'cm="1"' in xml:
        dynamic_mark(package, main)
    content_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.externalLink+xml"
    package.add(main, "externalLink", "xl/externalLinks/externalLink1.xml", content_type, _LINK.encode())
    package.changed["xl/externalLinks/_rels/externalLink1.xml.rels"] = (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{_KINDS}/externalLinkPath" Target="{link}" TargetMode="External"/>'
        "</Relationships>"
    ).encode()
    (link_id,) = package.related(main, "externalLink")
    listed = f'<externalReferences><externalReference xmlns:r="{_KINDS}" r:id="{link_id}"/></externalReferences>'
    text = package.read(main).decode().replace("</sheets>", f"</sheets>{listed}")
    package.changed[main] = re.sub("<calcPr[^>]*>", '<calcPr calcId="191029"/>', text).encode()
    return package.to_bytes()


def formula_elements(content):
    """Each formula of the first sheet as the file has it, with its cell's mark for a dynamic array."""
    xml = parts(content)["xl/worksheets/sheet1.xml"].decode()
    return [("cm=" in cell, formula) for cell, formula in re.findall(r"(<c [^>]*>)(<f.*?</f>)", xml)]


def _cell(address, content):
    formula, mark, value = "", "", content
    if isinstance(content, Stored):
        area = content.spill or content.fixed
        kind = f' t="array" ref="{area}"' if area else ""
        formula, mark, value = f"<f{kind}>{escape(content.formula)}</f>", ' cm="1"' * bool(content.spill), content.value
    if isinstance(value, bool):
        mark, value = f'{mark} t="b"', int(value)
    elif isinstance(value, str):
        mark += ' t="e"' if value.startswith("#") else ' t="str"'
    stored = "" if value is None else f"<v>{escape(str(value))}</v>"
    return f'<c r="{address}"{mark}>{formula}{stored}</c>'
