"""The zip file that a workbook is, and the links between its parts."""

import codecs
import contextlib
import io
import posixpath
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from lxml import etree

from xl_nonlife.core import limits
from xl_nonlife.core.errors import InputError, NonlifeError

# Entities are left alone, so that a file can neither expand itself nor read others.
SAFE_XML = {"resolve_entities": False, "no_network": True}
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_RELATIONSHIP_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, etree.XMLSyntaxError, LookupError, ValueError, TypeError)


def parse_xml(data: bytes) -> Any:
    return etree.fromstring(data, etree.XMLParser(**SAFE_XML))


def serialize(root: Any) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def sibling_tag(element: Any, name: str) -> str:
    """The tag `name` in the namespace of `element`."""
    return element.tag[: element.tag.find("}") + 1] + name


@contextlib.contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except NonlifeError:
        raise
    except (*_DAMAGE, NotImplementedError) as error:
        raise InputError(f"{name} is damaged or not an Excel workbook; open it in Excel and save it again") from error


@dataclass
class Package:
    """A workbook's parts. `changed` holds those that replace or join the originals."""

    name: str
    archive: zipfile.ZipFile
    changed: dict[str, bytes] = field(default_factory=dict)

    def read(self, part: str) -> bytes:
        return self.changed.get(part) or self.archive.read(part)

    def xml(self, part: str) -> Any:
        return parse_xml(self.read(part))

    def elements(self, part: str, *tags: str) -> Iterator[Any]:
        """Each of the `tags` in a large part in turn, without holding the part in memory."""
        with self.archive.open(part) as stream:
            for _, element in etree.iterparse(stream, tag=[f"{{*}}{tag}" for tag in tags], **SAFE_XML):
                yield element
                element.clear()
                while element.getprevious() is not None:
                    del element.getparent()[0]

    def related(self, part: str, kind: str = "") -> dict[str, str]:
        """The parts of one kind, or of any, that `part` links to, by the link's id. The package itself is ""."""
        if _links_of(part) not in self.archive.NameToInfo:
            return {}
        folder = "/" + posixpath.dirname(part)
        return {
            link.get("Id"): posixpath.normpath(posixpath.join(folder, unquote(link.get("Target")))).lstrip("/")
            for link in self.xml(_links_of(part))
            if not kind or link.get("Type", "").endswith(f"/{kind}")
        }

    def only(self, part: str, kind: str) -> str | None:
        """Some libraries link to parts that they do not write."""
        linked = self.related(part, kind).values()
        return next((each for each in linked if each in self.archive.NameToInfo or each in self.changed), None)

    def add(self, owner: str, kind: str, part: str, content_type: str, data: bytes) -> None:
        links, types = self.xml(_links_of(owner)), self.xml("[Content_Types].xml")
        taken = {link.get("Id") for link in links}
        free = next(f"rId{number}" for number in range(1, len(taken) + 2) if f"rId{number}" not in taken)
        target = posixpath.relpath(f"/{part}", "/" + posixpath.dirname(owner))
        link = {"Id": free, "Type": _RELATIONSHIP_KINDS + kind, "Target": target}
        etree.SubElement(links, sibling_tag(links, "Relationship"), link)
        if all(entry.get("PartName") != f"/{part}" for entry in types):
            etree.SubElement(types, sibling_tag(types, "Override"), PartName=f"/{part}", ContentType=content_type)
        self.changed |= {_links_of(owner): serialize(links), "[Content_Types].xml": serialize(types), part: data}

    def to_bytes(self) -> bytes:
        result = io.BytesIO()
        with zipfile.ZipFile(result, "w") as archive:
            for part in {**self.archive.NameToInfo, **self.changed}:
                # A fixed date, so that the same workbook always gives the same bytes.
                entry = zipfile.ZipInfo(part)
                entry.compress_type = zipfile.ZIP_DEFLATED
                if part in self.changed:
                    archive.writestr(entry, self.changed[part])
                else:
                    with self.archive.open(part) as source, archive.open(entry, "w") as copy:
                        shutil.copyfileobj(source, copy)
        return result.getvalue()


def _links_of(part: str) -> str:
    return posixpath.join(posixpath.dirname(part), "_rels", f"{posixpath.basename(part)}.rels")


def open_package(source: Path | str | bytes) -> Package:
    name = "the workbook" if isinstance(source, bytes) else str(source)
    if not isinstance(source, bytes):
        _refuse_oversize(name, Path(source).stat().st_size)
        source = Path(source).read_bytes()
    encrypted = InputError(f"{name} is encrypted; save a copy without the password")
    if source.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in source:
            raise encrypted
        raise InputError(f"{name} is in the old .xls format, or encrypted; save it as .xlsx without a password")
    _refuse_text(name, source[:4096])
    with reporting_damage(name):
        archive = zipfile.ZipFile(io.BytesIO(source))
    if any(entry.flag_bits & 1 for entry in archive.infolist()):
        raise encrypted
    if "xl/workbook.bin" in archive.NameToInfo:
        raise InputError(f"{name} is a binary .xlsb workbook; save it as .xlsx or .xlsm")
    if "mimetype" in archive.NameToInfo:
        raise InputError(f"{name} is an OpenDocument file, not an Excel workbook; save it as .xlsx")
    # zipfile never unpacks more than an entry declares.
    _refuse_oversize(name, sum(entry.file_size for entry in archive.infolist()))
    return Package(name, archive)


def _refuse_text(name: str, start: bytes) -> None:
    is_utf16 = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = start.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace").strip()
    if not text or text.startswith("%PDF") or re.search("[\x00-\x08]", text):
        return
    kind = "a web page or XML file" if text.startswith("<") else "a CSV or other text file"
    raise InputError(f"{name} is {kind}, not an Excel workbook; open it in Excel and save it as .xlsx")


def _refuse_oversize(name: str, size: int) -> None:
    limits.refuse_above(limits.WORKBOOK_BYTES, size, f"unpacked bytes in {name}", "split the workbook")
