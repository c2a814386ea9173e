import io
import os
import struct
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msoffcrypto.format.ooxml import OOXMLFile

from tests.workbooks import opened, parts, saved, workbook, zipped
from xl_nonlife import NonlifeError
from xl_nonlife.cli import main
from xl_nonlife.functions.declaring.declaration import Declaration
from xl_nonlife.headless import recalculate

GOOD = saved(workbook({"A1": "=HILL({1;2;4;8},3)"}))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "good.xlsx").write_bytes(GOOD)
    return tmp_path


def test_the_main_job(folder):
    command = [sys.executable, "-m", "xl_nonlife"]
    subprocess.run([*command, "new", "quickstart", "book.xlsx"], check=True)
    before = (folder / "book.xlsx").read_bytes()
    narrow = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*command, "calc", "book.xlsx"], check=True, capture_output=True, text=True, env=narrow)
    assert "355.71" in done.stdout
    assert done.stderr == ""
    assert (folder / "book.xlsx").read_bytes() == before


def test_new_replaces_a_file_only_when_told(folder, capsys):
    assert main(["new", "quickstart", "good.xlsx"]) == 2
    assert "--force" in capsys.readouterr().err
    assert (folder / "good.xlsx").read_bytes() == GOOD
    assert main(["new", "quickstart", "good.xlsx", "--force"]) == 0
    assert "Triangle" in opened((folder / "good.xlsx").read_bytes())


def test_error_cells_are_listed_and_the_file_is_still_written(folder, capsys):
    (folder / "bad.xlsx").write_bytes(saved(workbook({"B2": "=HILL({1;2;4;8},9)"})))
    assert main(["calc", "bad.xlsx", "-o", "out.xlsx"]) == 1
    assert "Sheet!B2 is #NUM!: k is 9; enter a whole number from 2 to 4" in capsys.readouterr().out
    assert opened((folder / "out.xlsx").read_bytes()).active["B2"].value == "#NUM!"


def test_long_results_are_shortened_unless_asked_for(folder, capsys):
    (folder / "long.xlsx").write_bytes(saved(workbook({"A1": "=HILL(_xlfn.SEQUENCE(200),_xlfn.SEQUENCE(100,1,2))"})))
    main(["calc", "long.xlsx"])
    assert "70 more" in capsys.readouterr().out
    main(["calc", "long.xlsx", "--all"])
    assert len(capsys.readouterr().out.splitlines()) > 100


def encrypted():
    file = io.BytesIO()
    OOXMLFile(io.BytesIO(GOOD)).encrypt("secret", file)
    return file.getvalue()


def claiming_gigabytes():
    content = bytearray(GOOD)
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, 3 * 2**30)
    return bytes(content)


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (None, "was not found"),
        (b"", "damaged"),
        (b"a,b\n1,2\n", "is a CSV or other text file, not an Excel workbook; open it in Excel and save it as .xlsx"),
        ("Zürich;1,5\r\n".encode("cp1252"), "CSV"),
        ("a\tb\r\n".encode("utf-16"), "CSV"),
        (b"\xef\xbb\xbf<html><table>", "web page"),
        (GOOD[:-300], "damaged"),
        (zipped(parts(GOOD) | {"xl/worksheets/sheet1.xml": b"<worksheet><row"}), "damaged"),
        (zipped({"mimetype": b"application/vnd.oasis.opendocument.spreadsheet"}), "OpenDocument"),
        (zipped({"xl/workbook.bin": b""}), ".xlsb"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "old .xls"),
        (encrypted(), "is encrypted"),
        (claiming_gigabytes(), "unpacked bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_files_get_one_line(folder, capsys, content, why):
    if content is not None:
        (folder / "book.xlsx").write_bytes(content)
    assert main(["calc", "book.xlsx", "-o", "out.xlsx"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert why in line
    assert not (folder / "out.xlsx").exists()


@given(st.data())
def test_a_cut_in_any_part_is_calculated_or_refused(data):
    files = parts(GOOD)
    name = data.draw(st.sampled_from([name for name in files if "theme" not in name and "docProps" not in name]))
    start = data.draw(st.integers(0, len(files[name])))
    files[name] = files[name][:start] + files[name][start + data.draw(st.integers(1, 12)) :]
    try:
        assert recalculate(zipped(files)).to_bytes().startswith(b"PK")
    except NonlifeError as refusal:
        assert "damaged" in str(refusal)


@pytest.mark.parametrize(("owner", "step"), [(os, "fsync"), (Declaration, "call")])
def test_an_interruption_leaves_the_old_file_whole(folder, monkeypatch, owner, step):
    def interrupt(*arguments, **named):
        raise KeyboardInterrupt

    monkeypatch.setattr(owner, step, interrupt)
    assert main(["calc", "good.xlsx", "-o", "good.xlsx"]) == 130
    assert [path.name for path in folder.iterdir()] == ["good.xlsx"]
    assert (folder / "good.xlsx").read_bytes() == GOOD


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (["calc", "good.xlsx", "-o", "nowhere/out.xlsx"], "out.xlsx was not found"),
        (["calc", "good.xlsx", "-o", "out.xlsm"], "must end in .xlsx"),
        (["new", "quikstart"], "did you mean quickstart"),
    ],
)
def test_unusable_arguments_get_one_line(capsys, arguments, why):
    assert main(arguments) == 2
    assert why in capsys.readouterr().err
