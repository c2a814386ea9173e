"""The zip of `python -m tools.bundle`, named by the variable XL_NONLIFE_BUNDLE, from unpacking to removal."""

import os
import zipfile
from pathlib import Path

import pytest

from xl_nonlife import __version__
from xl_nonlife.excel import addin
from xl_nonlife.templates import TEMPLATES

pytestmark = pytest.mark.skipif("XL_NONLIFE_BUNDLE" not in os.environ, reason="needs XL_NONLIFE_BUNDLE")


@pytest.fixture(scope="module")
def unpacked(profile):
    with zipfile.ZipFile(os.environ["XL_NONLIFE_BUNDLE"]) as bundle:
        bundle.extractall(folder := profile.home / "Téléchargements")
    return folder


def double_click(profile, script, options=""):
    return profile.run(f'cmd /c ""{script}" {options}"')


def version_in_excel(profile):
    excel = profile.excel()
    try:
        return excel.enter("A1", "=NONLIFE_VERSION()")
    finally:
        excel.dll.close()


def test_it_holds_every_template_and_a_licence_for_every_package(unpacked):
    assert {path.stem for path in (unpacked / "templates").iterdir()} == set(TEMPLATES)
    packages = {path.name.split("-")[0] for path in unpacked.glob("program/wheels/*.whl")}
    assert {path.stem.split("-")[0] for path in (unpacked / "licences").iterdir()} >= {"Python", *packages}
    assert packages >= {"xl_nonlife", "pywin32", "tzdata"}


def test_install_from_inside_the_zip_says_to_unpack_it(profile, unpacked):
    (alone := profile.home / "Install.cmd").write_bytes((unpacked / "Install.cmd").read_bytes())
    code, said = double_click(profile, alone)
    assert code == 2
    assert "Extract All" in said


def test_a_python_that_cannot_run_gets_a_reason(profile, unpacked):
    library = next(unpacked.glob("program/python/python3[0-9]*.dll"))
    aside = library.rename(unpacked / library.name)
    code, said = double_click(profile, unpacked / "Install.cmd", "--no-self-check")
    aside.rename(library)
    assert code != 0
    assert "Python could not run here" in said


def test_install_a_failed_upgrade_an_upgrade_and_removal(profile, unpacked):
    def install():
        return double_click(profile, unpacked / "Install.cmd", "--no-self-check")

    def programs():
        return list(profile.local.glob("xl_nonlife/*/pythonw.exe"))

    code, said = install()
    assert code == 0, said
    first, first_addin = programs(), profile.addin.read_bytes()
    assert first == [Path(addin.read_stamp(profile.addin).python)]

    # Without scipy, the new Python starts but cannot calculate.
    scipy = next(unpacked.glob("program/wheels/scipy*"))
    aside = scipy.rename(unpacked / scipy.name)
    code, said = install()
    assert code == 1
    assert "No module named 'scipy'" in said
    assert (programs(), profile.addin.read_bytes()) == (first, first_addin)
    code, said = double_click(profile, unpacked / "Doctor.cmd")
    assert code == 0, said

    aside.rename(scipy)
    code, said = install()
    assert code == 0, said
    assert programs() == [Path(addin.read_stamp(profile.addin).python)] != first
    assert version_in_excel(profile) == __version__

    with profile.addin.open("rb"):
        assert double_click(profile, unpacked / "Uninstall.cmd")[0] == 2
    assert programs()
    (own := profile.local / "xl_nonlife" / "my reserves.xlsx").write_text("kept")
    code, said = double_click(profile, unpacked / "Uninstall.cmd")
    assert code == 0, said
    assert list(own.parent.iterdir()) == [own]
    own.unlink()
    assert double_click(profile, unpacked / "Uninstall.cmd")[0] == 0
    assert [*profile.local.iterdir(), *profile.addin.parent.iterdir()] == []
