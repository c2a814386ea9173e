"""Excel's own functions, here and in LibreOffice."""

import math
import shutil
import subprocess

import numpy as np
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from tests.headless import idioms
from tests.workbooks import calculated, opened, saved, workbook

HEIGHT, WIDTH = 12, 4


def differences(seed, draws, folder):
    """Each formula whose result differs, with both results; and each that was not calculated."""
    random = np.random.default_rng(seed)
    rows, formulas = idioms.data(random), idioms.formulas(random, draws)
    tops = {1 + HEIGHT * number: formula for number, formula in enumerate(formulas)}
    ours, problems = calculated(workbook({f"A{top}": f"={formula}" for top, formula in tops.items()}, D=rows))
    # LibreOffice does not spill, so it gets an array formula of the size that came out here.
    blocks = {top: _block(ours.active, top) for top in tops}
    areas = {top: f"A{top}:{'ABCD'[len(block[0]) - 1]}{top + len(block) - 1}" for top, block in blocks.items()}
    arrays = {f"A{top}": ArrayFormula(areas[top], f"={formula}") for top, formula in tops.items()}
    (folder / "book.xlsx").write_bytes(saved(workbook(arrays, D=rows)))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", "book.xlsx"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    theirs = opened((folder / "saved" / "book.xlsx").read_bytes()).active
    found = {}
    for top, formula in tops.items():
        here, there = _plain(blocks[top]), _plain(_block(theirs, top))
        if here == [None] and f"Sheet!A{top}" in problems:
            found[formula] = problems[f"Sheet!A{top}"]
        elif len(here) != len(there) or not all(map(_agree, here, there)):
            found[formula] = here, there
    return found


def _agree(first, second):
    are_numbers = isinstance(first, (int, float)) and isinstance(second, (int, float))
    return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-13) if are_numbers else first == second


def _block(sheet, top):
    cells = [cell for row in sheet.iter_rows(top, top + HEIGHT - 1, 1, WIDTH) for cell in row]
    filled = [cell for cell in cells if cell.value is not None] or cells[:1]
    bottom, right = max(cell.row for cell in filled), max(cell.column for cell in filled)
    return list(sheet.iter_rows(top, bottom, 1, right, values_only=True))


def _plain(block):
    """LibreOffice has errors of its own, and its booleans are numbers."""
    cells = (float(cell) if isinstance(cell, bool) else cell for row in block for cell in row)
    return ["error" if str(cell).startswith("#") else cell for cell in cells]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_the_functions_of_actuaries_agree(tmp_path):
    assert differences(1, 2, tmp_path) == {}
