"""Imports point one way, and the first formula does not wait for what it does not need."""

import ast
import subprocess
import sys

import pytest

from tests.support import ROOT

SOURCE = ROOT / "xl_nonlife"
LAYERS = [{"core"}, {"cells"}, {"functions"}, {"files"}, {"excel", "headless"}, {"udfs", "templates"}, {"cli"}]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imports(layer):
    for path in [*SOURCE.glob(f"{layer}/**/*.py"), *SOURCE.glob(f"{layer}.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LEVEL)
def test_a_layer_imports_only_from_below(layer):
    used = {name.split(".")[1] for name in imports(layer) if name.startswith("xl_nonlife.")}
    assert {name for name in used - {layer} if LEVEL.get(name, -1) >= LEVEL[layer]} == set()


def test_the_core_needs_only_numpy_and_scipy():
    assert {name.split(".")[0] for name in imports("core")} - sys.stdlib_module_names == {
        "numpy",
        "scipy",
        "xl_nonlife",
    }


def test_the_first_formula_loads_nothing_heavy():
    formulas = "udfs.CHAINLADDER([[100, 150], [120, None]]); udfs.HILL([1, 2, 4], 2)"
    program = f"import sys; from xl_nonlife import udfs; {formulas}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "xlwings", "openpyxl", "scipy"} & set(loaded)


def test_the_server_keeps_pandas_from_xlwings_but_not_from_our_functions():
    program = (
        "import sys; from xl_nonlife.excel.server import light_xlwings; light_xlwings(); print(*sys.modules)\n"
        "import pandas"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert {"xlwings", "pandas", "scipy", "matplotlib"} & set(loaded) == {"xlwings"}
