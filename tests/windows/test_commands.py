"""The command xl-nonlife, as pip installed it."""

import pytest

from tests.support import ROOT
from tests.workbooks import assert_same_values
from xl_nonlife.excel import addin, defender, interpreter


def test_install_doctor_uninstall(profile):
    code, said = profile.xl_nonlife("install")
    assert code == 0, said
    assert addin.read_stamp(profile.addin).python == interpreter.current()
    code, said = profile.xl_nonlife("doctor")
    assert code == 0, said
    assert "pythonw.exe starts as from Excel, and calculates" in said
    with profile.addin.open("rb"):
        code, said = profile.xl_nonlife("uninstall")
    assert code == 2
    assert "close every Excel window" in said
    assert profile.xl_nonlife("uninstall")[0] == 0
    assert not list(profile.addin.parent.iterdir())


def test_a_python_that_is_gone_is_a_reason_in_the_cell(profile):
    gone = interpreter.current().replace("pythonw.exe", "gone.exe")
    profile.addin.parent.mkdir(parents=True, exist_ok=True)
    profile.addin.write_bytes(addin.build(gone))
    excel = profile.excel()
    assert excel.enter("A1", "=NONLIFE_VERSION()") == "#VALUE!"
    assert excel.why("A1").startswith("Python could not start (Could not create Python process. ")


def test_defenders_settings_are_read_from_the_registry(monkeypatch):
    import winreg

    # The user's own part of the registry stands in for the machine's, which only an administrator may change.
    path, (rule, title) = r"Software\xl_nonlife test", next(iter(defender.RULES.items()))
    monkeypatch.setattr(winreg, "HKEY_LOCAL_MACHINE", winreg.HKEY_CURRENT_USER)
    monkeypatch.setattr(defender, "_KEYS", (path,))
    assert defender.rules_in_force() == []
    try:
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, path) as key:
            winreg.SetValueEx(key, rule.upper(), 0, winreg.REG_DWORD, 1)
        assert defender.rules_in_force() == [title]
    finally:
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, path)


@pytest.mark.parametrize("book", sorted(ROOT.glob("tests/released/*.xlsx")), ids=lambda path: path.name)
def test_calc_gives_a_released_workbook_its_values(profile, book):
    code, said = profile.xl_nonlife("calc", book, "-o", out := profile.home / "Résumé.xlsx")
    assert code == 0, said
    assert_same_values(out.read_bytes(), book.read_bytes())
