"""Formulas through the installed add-in's VBA, xlwings' DLL, COM and the server."""

import datetime
import math
import os
import signal
import threading
import time

import pytest

from tests.excel.test_examples import in_cells
from tests.support import reason
from xl_nonlife import __version__, templates, udfs
from xl_nonlife.cells.values.given import ERROR_CODES
from xl_nonlife.excel.values import shortened
from xl_nonlife.functions import catalogue
from xl_nonlife.templates.self_check import VERDICT

CLAIMS = [[1], [2], [4], [8]]
ALPHA = pytest.approx(1 / math.log(2))


@pytest.fixture(scope="module")
def running(profile):
    """Excel after its first formula, among Python settings and files that are meant for another program."""
    code, said = profile.xl_nonlife("install")
    assert code == 0, said
    for name in ("numpy", "xlwings"):
        (profile.home / f"{name}.py").write_text("raise ImportError('of another program')")
    excel = profile.excel()
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(profile.home)
        patch.setenv("PYTHONPATH", str(profile.home))
        patch.setenv("PYTHONHOME", str(profile.home))
        assert excel.enter("A1", '=CHAINLADDER({100,150;120,""},"total_reserve")') == 60, excel.why("A1")
    excel.first_modules = excel.dll.server.evaluate("' '.join(sys.modules)").split()
    yield excel
    excel.dll.close()


@pytest.fixture
def excel(running):
    running.clear()
    return running


def test_the_first_formula_loads_only_what_it_needs(excel):
    assert {"numpy", "pandas", "scipy", "openpyxl"} & set(excel.first_modules) == {"numpy"}


@pytest.mark.parametrize("declared", catalogue().values(), ids=catalogue())
def test_example(excel, declared):
    cells, address, formula = in_cells(declared)
    for place, value in cells.items():
        excel.put(place, [[value]])
    shown = excel.enter(address, formula)
    assert shown not in list(ERROR_CODES), excel.why(address)
    assert declared.example.agrees(shown)


def test_a_table_arrives_cell_for_cell_with_blanks_and_accents(excel):
    triangle = [["Året", 1, 2, 3], [2023, 100, 150, 165], [2024, 120, 180, None], [2025, 130, None, None]]
    excel.put("A1", triangle)
    assert excel.enter("A6", "=CHAINLADDER(A1:D4)") == shortened(udfs.CHAINLADDER(triangle))


def test_rows_columns_and_skipped_arguments(excel):
    excel.put("A1", CLAIMS)
    assert excel.enter("C1", "=HILL(A:A,{3,3})") == [[ALPHA, ALPHA]]
    assert excel.enter("C2", "=HILL(A1:A9,{3;3})") == [[ALPHA], [ALPHA]]
    assert excel.enter("C4", '=2*HILL(A1:A4,3,,"next")') == ALPHA


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#REF!", "#NAME?", "#NULL!", "#NUM!", "#VALUE!"])
def test_an_error_cell_is_an_error_and_not_a_number(excel, error):
    excel.put("A1", [*CLAIMS, [error]])
    assert excel.enter("C1", "=HILL(A1:A5,3)") == "#VALUE!"
    assert f"row 5 holds the error {error}" in excel.why("C1")


def test_a_refusal_keeps_its_kind_and_its_reason(excel):
    excel.put("A1", CLAIMS)
    assert excel.enter("C1", "=HILL(A1:A4,99)") == "#NUM!"
    assert excel.why("C1") == reason(udfs.HILL, CLAIMS, 99)
    assert excel.enter("C2", '=HILL(A1:A4,3,"αβ😀")') == "#VALUE!"
    assert excel.why("C2") == reason(udfs.HILL, CLAIMS, 3, "αβ😀")


def test_long_texts_cross_whole_in_both_directions(excel):
    wordiest = max(catalogue().values(), key=lambda declared: len(declared.method)).name
    page = excel.enter("A1", f'=NONLIFE_HELP("{wordiest}")')
    assert page == udfs.NONLIFE_HELP(wordiest)
    assert max(len(cell) for row in page for cell in row) > 255
    excel.put("E1", [[f"pareto(2,{' ' * 30_000}10)"]])
    assert excel.enter("E2", "=DIST_QUANTILE(E1,0.75)") == pytest.approx(20)


def test_the_self_check_passes(running, profile):
    (path := profile.home / "self_check.xlsx").write_bytes(templates.build("self_check"))
    excel = profile.excel(path)
    excel.book.calculator.rebuild()
    assert excel.shown(VERDICT).startswith("PASS")


def later(excel, seconds):
    excel.app.freeze_clock(datetime.datetime.now() + datetime.timedelta(seconds=seconds))


def test_python_that_has_ended_is_started_again(excel):
    process = int(excel.dll.server.evaluate("os.getpid()"))
    os.kill(process, signal.SIGTERM)
    time.sleep(1)
    later(excel, 60)
    assert excel.enter("A1", "=NONLIFE_VERSION()") == __version__, excel.why("A1")
    assert int(excel.dll.server.evaluate("os.getpid()")) != process


def test_ending_a_stuck_python_does_not_run_the_call_again(excel, tmp_path):
    server, starts, stuck = excel.dll.server, len(excel.dll.commands), tmp_path / "stuck"
    process, calculations = int(server.evaluate("os.getpid()")), server.calculations
    hang = f"lambda value: (open({str(stuck)!r}, 'w').close(), __import__('time').sleep(300))"
    server.evaluate(f"setattr(importlib.import_module('xl_nonlife.excel.bridge'), 'from_excel', {hang})")

    def end_it():
        while not stuck.exists():
            time.sleep(0.1)
        os.kill(process, signal.SIGTERM)

    threading.Thread(target=end_it, daemon=True).start()
    later(excel, 120)
    assert excel.enter("A1", "=HILL({1;2;4;8},3)") == "#VALUE!"
    assert excel.why("A1").startswith("Python ended during a calculation")
    assert (server.calculations, len(excel.dll.commands)) == (calculations + 1, starts)
    later(excel, 180)
    assert excel.enter("A1", "=HILL({1;2;4;8},3)") == ALPHA, excel.why("A1")
