"""The self_check workbook passes with a working add-in, and in no other way."""

import dataclasses

import pytest

from tests.excel.host import Excel
from tests.workbooks import calculated, opened
from xl_nonlife.functions import catalogue
from xl_nonlife.templates import build
from xl_nonlife.templates.self_check import NOT_RUN, VERDICT


@pytest.fixture(scope="module")
def new_copy():
    return build("self_check")


def verdict_in_excel(content, tmp_path, **options):
    (path := tmp_path / "self_check.xlsx").write_bytes(content)
    excel = Excel(path=path, **options)
    # As it is while a workbook opens.
    excel.toolbar_enabled = False
    excel.book.calculator.rebuild()
    return excel, excel.shown(VERDICT)


def test_a_new_copy_stores_no_result_and_lists_every_function(new_copy):
    sheet = opened(new_copy).worksheets[0]
    assert sheet[VERDICT].value == NOT_RUN
    checks = list(sheet.iter_rows(min_row=11, min_col=2, max_col=6, values_only=True))
    assert {check[0] for check in checks} >= set(catalogue())
    assert {(check[1], check[4]) for check in checks} == {("not run", "not run")}
    assert opened(new_copy, data_only=False).calculation.fullCalcOnLoad


def test_it_passes_in_calc(new_copy):
    book, problems = calculated(new_copy)
    assert not problems
    assert book.worksheets[0][VERDICT].value.startswith("PASS")


def test_it_passes_through_the_add_in_and_fails_without_it_even_after_a_pass(new_copy, tmp_path):
    excel, verdict = verdict_in_excel(new_copy, tmp_path)
    assert verdict.startswith("PASS")
    passed = excel.app.save(tmp_path / "passed.xlsx")
    assert opened(passed.read_bytes()).worksheets[0][VERDICT].value == verdict
    elsewhere = Excel({}, path=passed)
    assert elsewhere.shown(VERDICT) == "FAIL: the add-in is missing or does not answer"


def test_one_wrong_number_fails_it(new_copy, monkeypatch):
    declared = catalogue()["BUHLMANN"]
    monkeypatch.setitem(catalogue(), "BUHLMANN", dataclasses.replace(declared, function=lambda **_: [[1e-3] * 20] * 20))
    book, _ = calculated(new_copy)
    assert book.worksheets[0][VERDICT].value.startswith("FAIL: 1 of")
