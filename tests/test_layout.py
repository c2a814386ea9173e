"""No module is in an import circle, and a text can name every distribution whatever a program has imported."""

import ast
import graphlib
import subprocess
import sys

from tests.support import ROOT

MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "xl_nonlife").rglob("*.py")
}


def imported_by(module):
    """Imports within a function or for type checking count too."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in names)


def circle_in(graph):
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return " imports ".join(reversed(error.args[1]))
    return None


def test_no_module_is_in_an_import_circle():
    assert circle_in({module: set(imported_by(module)) for module in MODULES}) is None


def test_distributions_import_no_other_topic():
    own = "xl_nonlife.core.distributions"
    shared = {f"xl_nonlife.core.{name}" for name in ("checks", "deferred", "errors", "limits", "memo")}
    used = {name for module in MODULES if module.startswith(own) for name in imported_by(module)}
    assert {name for name in used if name in MODULES and not name.startswith(own)} <= shared
    assert "importlib" not in used


def test_the_core_reads_no_clock():
    used = {name for module in MODULES if module.startswith("xl_nonlife.core") for name in imported_by(module)}
    assert not used & {"time", "timeit"}


def test_importing_distributions_alone_registers_every_text():
    """If this fails, import the package of the new distribution in core/__init__.py."""
    core = [module for module in MODULES if module.startswith("xl_nonlife.core.")]
    program = (
        "from xl_nonlife.core.distributions import forms, parse; known = set(forms.FORMS); "
        "print(parse('compound(3, gamma(2, 1))').mean); "
        f"import {', '.join(core)}; print(*set(forms.FORMS) - known)"
    )
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["6.0"]
