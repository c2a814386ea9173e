"""What `python -m tools.bundle` accepts and fetches. tests/windows installs what it builds."""

import zipfile

import pytest
from packaging.requirements import Requirement

from tools.bundle import archive, wheels


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as package:
        for name, content in files.items():
            package.writestr(name, content)
    return path


def test_the_version_comes_from_the_embeddable_package(tmp_path):
    python = zipped(tmp_path / "python.zip", {"python312._pth": "", "python.exe": b"MZ..PE\0\0\x64\x86"})
    assert archive.python_version(python) == "3.12"


@pytest.mark.parametrize(
    "files",
    [
        {"python313._pth": "", "python.exe": b"MZ..PE\0\0\x4c\x01"},
        {"python310._pth": "", "python.exe": b"MZ..PE\0\0\x64\x86"},
        {"python.exe": b"MZ..PE\0\0\x64\x86"},
        None,
    ],
    ids=["32-bit", "too old", "not embeddable", "no such file"],
)
def test_another_file_is_refused(tmp_path, files):
    path = zipped(tmp_path / "python.zip", files) if files else tmp_path / "absent.zip"
    with pytest.raises(SystemExit, match=r"embed-amd64\.zip from python\.org"):
        archive.python_version(path)


def test_requirements_are_judged_for_windows_on_any_system(tmp_path):
    needs = ["a", "b; platform_system == 'Windows'", "c; sys_platform == 'linux'", "d; python_version < '3.13'"]
    metadata = "".join(f"Requires-Dist: {each}\n" for each in [*needs, "e; extra == 'test'"])
    wheel = zipped(tmp_path / "x-1-py3-none-any.whl", {"x-1.dist-info/METADATA": metadata})
    assert [each.name for each in wheels.requirements(wheel, "3.13")] == ["a", "b"]
    with pytest.raises(SystemExit, match="needs x>=2, not 1"):
        wheels.fetch([Requirement("x>=2")], "3.13", tmp_path)
