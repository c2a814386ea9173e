"""addin, install, uninstall and doctor, on a Windows made of temporary folders."""

import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

from tests.excel.com import xlwings_server
from xl_nonlife import NonlifeError, cli
from xl_nonlife.excel import addin, commands, defender, doctor, installation, interpreter


def run(*words):
    return cli.main(words)


@pytest.fixture
def windows(tmp_path, monkeypatch):
    """A virtual environment whose Python loads everything; gives its folder."""
    home = tmp_path / "Zoë O'Brien & Co"
    (home / "env" / "Scripts").mkdir(parents=True)
    for name in ("Scripts/python.exe", "Scripts/pythonw.exe"):
        (home / "env" / name).touch()
    for bits in (32, 64):
        (home / "env" / f"xlwings{bits}-{metadata.version('xlwings')}.dll").touch()
    real_python, real_run = sys.executable, subprocess.run
    monkeypatch.setattr(subprocess, "run", lambda command, **options: real_run([real_python, *command[1:]], **options))
    monkeypatch.setattr(doctor, "_PROBE", "pass")
    monkeypatch.setattr(doctor, "_trial_problem", lambda python, dll: "")
    monkeypatch.setattr(sys, "executable", str(home / "env" / "Scripts" / "python.exe"))
    monkeypatch.setattr(commands, "_on_windows", lambda: True)
    monkeypatch.setenv("APPDATA", str(home / "Roaming"))
    return home / "env"


@pytest.mark.parametrize("command", ["install", "uninstall", "doctor"])
def test_other_systems_are_pointed_to_calc(monkeypatch, capsys, command):
    monkeypatch.setattr(commands, "_on_windows", lambda: False)
    assert run(command) == 2
    assert re.search("only in Excel for Windows.*xl-nonlife calc", capsys.readouterr().err)


def test_addin_builds_anywhere(tmp_path):
    assert run("addin", "-o", str(path := tmp_path / "Zoë's add-in.xlam")) == 0
    assert Path(addin.read_stamp(path).python).parent == Path(sys.executable).parent
    assert run("addin", "-o", str(path), "--python", "D:\\Łódź\\pythonw.exe") == 0
    assert addin.read_stamp(path).python == "D:\\Łódź\\pythonw.exe"
    assert run("addin", "-o", str(tmp_path / "book.xlsx")) == 2


def test_install_doctor_uninstall(windows, capsys):
    installed = windows.parent / "Roaming" / "Microsoft" / "Excel" / "XLSTART" / "xl_nonlife.xlam"
    assert run("doctor") == 1
    assert "Cure: close Excel and run Install.cmd, or: xl-nonlife install" in capsys.readouterr().out
    assert [run("install"), run("doctor")] == [0, 0]
    assert list(installed.parent.iterdir()) == [installed]
    assert addin.read_stamp(installed).python == str(windows / "Scripts" / "pythonw.exe")
    assert [run("uninstall"), run("uninstall")] == [0, 0]
    assert not installed.exists()
    assert capsys.readouterr().out.endswith("The add-in was not installed.\n")


def _upgrade_xlwings(windows, monkeypatch):
    monkeypatch.setattr(metadata, "version", lambda package: "0.37.99")


def _failing(**changes):
    def mishap(windows, monkeypatch):
        for name, value in {"_trial_problem": lambda python, dll: "it exited", **changes}.items():
            monkeypatch.setattr(doctor, name, value)

    return mishap


@pytest.mark.parametrize(
    ("mishap", "words"),
    [
        (lambda env, patch: patch.setattr(addin, "__version__", "9.9"), ", not 9.9"),
        (_upgrade_xlwings, ", not 0.37.99"),
        (_upgrade_xlwings, "pip install --force-reinstall --no-deps xlwings==0.37.99"),
        (lambda env, patch: patch.setattr(addin.vba, "module_text", lambda: ""), "another set of functions"),
        (lambda env, patch: (env / "Scripts" / "pythonw.exe").unlink(), "built for python"),
        (lambda env, patch: installation.addin_path().write_text("x"), "is damaged"),
        (_failing(), "does not calculate through xlwings' DLL (it exited)"),
        (_failing(_PROBE="import absent"), "No module named 'absent'"),
        (_failing(_PROBE_SECONDS=0), "does not start"),
        (_failing(_PROBE="import absent", _is_conda=lambda: True), "is conda's"),
    ],
)
def test_doctor_names_the_problem(windows, monkeypatch, capsys, mishap, words):
    installation.install()
    mishap(windows, monkeypatch)
    assert run("doctor") == 1
    assert words in capsys.readouterr().out


def test_doctor_leaves_out_the_folders_of_an_activated_conda(windows, monkeypatch):
    (windows / "conda-meta").mkdir()
    monkeypatch.setattr(sys, "base_prefix", str(windows))
    monkeypatch.setenv("PATH", path := os.pathsep.join([str(windows / "Library" / "bin"), "elsewhere"]))
    seen = []
    monkeypatch.setattr(doctor, "_trial_problem", lambda python, dll: seen.append(os.environ["PATH"]))
    doctor.check_python()
    assert [*seen, os.environ["PATH"]] == ["elsewhere", path]


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"D4F940AB-401B-4EFC-AADC-AD5F3C50688A": "1"}, True),
        ({"D4F940AB-401B-4EFC-AADC-AD5F3C50688A": "2"}, False),
        ({"ASRRules": "3b576869-a4ec-4529-8536-b80a7769e899=2|d4f940ab-401b-4efc-aadc-ad5f3c50688a=1"}, True),
        ({"ASRRules": "3b576869-a4ec-4529-8536-b80a7769e899=1"}, False),
    ],
    ids=["blocks", "only audits", "among managed rules", "another rule"],
)
def test_doctor_names_defenders_rule_but_cannot_know_of_an_exemption(windows, monkeypatch, capsys, values, named):
    monkeypatch.setattr(defender, "_values", lambda key: values)
    assert run("install") == 0
    assert ("creating child processes" in capsys.readouterr().out) is named


def test_what_doctor_asks_python_to_load_does_load():
    xlwings_server()
    exec(doctor._PROBE, loaded := {})
    assert loaded["bridge"].calculate.__xlfunc__


def test_install_reports_what_will_keep_the_add_in_from_working(windows, capsys):
    next(windows.glob("xlwings64*")).unlink()
    assert run("install", "--if-working") == 1
    assert not installation.addin_path().exists()
    assert run("install") == 1
    assert installation.addin_path().exists()
    assert "xlwings64" in capsys.readouterr().out


@pytest.mark.parametrize("command", ["install", "uninstall"])
def test_an_add_in_that_excel_holds_open_asks_to_close_excel(windows, monkeypatch, capsys, command):
    def locked(*arguments):
        raise PermissionError

    installation.install()
    monkeypatch.setattr(installation, "write_atomically", locked)
    monkeypatch.setattr(Path, "unlink", locked)
    assert run(command) == 2
    assert "close every Excel window" in capsys.readouterr().err


def test_a_path_outside_the_code_page_is_shortened_or_refused(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(interpreter.locale, "getencoding", lambda: "cp1252")
    monkeypatch.setattr(interpreter, "_short_path", lambda path: path.replace("Łukasz", "UKASZ~1"))
    for folder, expected in (("Zoë", "Zoë"), ("Łukasz", "UKASZ~1")):
        monkeypatch.setattr(sys, "executable", f"/{folder}/python.exe")
        assert Path(interpreter.current()) == Path(f"/{expected}/python.exe")
    monkeypatch.setattr(sys, "executable", "/Łódź/python.exe")
    with pytest.raises(NonlifeError, match="plain name"):
        interpreter.current()
