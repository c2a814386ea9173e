"""Which array formulas spill, and which have the fixed size that Ctrl+Shift+Enter gave them.

Excel marks the first kind with cell metadata. openpyxl and LibreOffice drop that mark when they save, but keep
document properties; so one of those lists the formulas of the second kind.
"""

import posixpath
from typing import Any

from lxml import etree

from xl_nonlife.headless.package import Package, parse_xml, serialize, sibling_tag
from xl_nonlife.headless.sheet import Formula

FIXED_ARRAYS_PROPERTY = "xl_nonlife fixed arrays"
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006"
_CONTENT = "application/vnd.openxmlformats-officedocument"
_DYNAMIC = "XLDAPR"
_METADATA_ORDER = ("metadataTypes", "metadataStrings", "mdxMetadata", "futureMetadata", "cellMetadata")
_METADATA_FLAGS = "copy pasteAll pasteValues merge splitFirst rowColShift clearFormats clearComments assign coerce"
_DYNAMIC_BLOCK = (
    '<bk xmlns="{}"><extLst><ext uri="{{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}}"><xda:dynamicArrayProperties '
    'xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray" fDynamic="1" fCollapsed="0"/>'
    "</ext></extLst></bk>"
)


def classify_arrays(package: Package, workbook: str, formulas: list[Formula], saved_by_excel: bool) -> None:
    arrays = [formula for formula in formulas if formula.kind == "array"]
    marks_survive = package.only(workbook, "sheetMetadata") and any(formula.metadata for formula in arrays)
    note = _find_property(package.xml(part)) if (part := package.only("", "custom-properties")) else None
    listed = None if note is None else "".join(note.itertext()).split("/")
    for formula in arrays:
        if marks_survive or (saved_by_excel and formula.stored is not None):
            formula.is_dynamic = bool(formula.metadata)
            continue
        has_spilled = formula.area.size > 1 and bool(formula.sheet.constants_in(formula.area))
        if listed is None:
            formula.is_dynamic = has_spilled and formula.stored is None
        else:
            formula.is_dynamic = formula.address not in listed and (has_spilled or formula.area.size == 1)


def _find_property(properties: Any) -> Any:
    return next((each for each in properties if each.get("name") == FIXED_ARRAYS_PROPERTY), None)


def note_fixed_arrays(package: Package, formulas: list[Formula]) -> None:
    part = package.only("", "custom-properties")
    empty = f'<Properties xmlns="{_OFFICE}/custom-properties" xmlns:vt="{_OFFICE}/docPropsVTypes"/>'
    root = package.xml(part) if part else parse_xml(empty.encode())
    if (note := _find_property(root)) is None:
        number = max((int(each.get("pid", 1)) for each in root), default=1) + 1
        identity = {"fmtid": "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}", "pid": str(number)}
        note = etree.SubElement(root, sibling_tag(root, "property"), identity, name=FIXED_ARRAYS_PROPERTY)
    del note[:]
    # A sheet's name cannot hold a slash.
    fixed = "/".join(formula.address for formula in formulas if formula.is_fixed_array)
    etree.SubElement(note, f"{{{_OFFICE}/docPropsVTypes}}lpwstr").text = fixed or "none"
    if part:
        package.changed[part] = serialize(root)
    else:
        content = f"{_CONTENT}.custom-properties+xml"
        package.add("", "custom-properties", "docProps/custom.xml", content, serialize(root))


def dynamic_mark(package: Package, workbook: str) -> str:
    """The value of a cell's `cm` that makes its array formula dynamic; the metadata is added if need be."""
    part = package.only(workbook, "sheetMetadata")
    namespace = etree.QName(package.xml(workbook)).namespace
    root = package.xml(part) if part else parse_xml(f'<metadata xmlns="{namespace}"/>'.encode())
    types, records = _section(root, "metadataTypes"), _section(root, "cellMetadata")
    names = [each.get("name") for each in types]
    kind = str((names.index(_DYNAMIC) if _DYNAMIC in names else len(names)) + 1)
    for mark, record in enumerate(records, 1):
        if record[0].get("t") == kind and record[0].get("v") == "0":
            return str(mark)
    if _DYNAMIC not in names:
        flags = dict.fromkeys([*_METADATA_FLAGS.split(), "cellMeta"], "1")
        etree.SubElement(types, sibling_tag(root, "metadataType"), name=_DYNAMIC, minSupportedVersion="120000", **flags)
        future = root.makeelement(sibling_tag(root, "futureMetadata"), name=_DYNAMIC, count="1")
        future.append(parse_xml(_DYNAMIC_BLOCK.format(namespace).encode()))
        records.addprevious(future)
    etree.SubElement(etree.SubElement(records, sibling_tag(root, "bk")), sibling_tag(root, "rc"), t=kind, v="0")
    for section in (types, records):
        section.set("count", str(len(section)))
    if part:
        package.changed[part] = serialize(root)
    else:
        part = posixpath.join(posixpath.dirname(workbook), "metadata.xml")
        package.add(workbook, "sheetMetadata", part, f"{_CONTENT}.spreadsheetml.sheetMetadata+xml", serialize(root))
    return str(len(records))


def _section(root: Any, name: str) -> Any:
    if (section := root.find(f"{{*}}{name}")) is None:
        earlier = _METADATA_ORDER[: _METADATA_ORDER.index(name)]
        section = root.makeelement(sibling_tag(root, name))
        root.insert(sum(etree.QName(child).localname in earlier for child in root), section)
    return section
