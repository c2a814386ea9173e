"""The cases in tests/cases, each through a real workbook. `@name` in a formula is the range of that data set.

A case with `or_error` is ambiguous, so a refusal with the given reason will do as well.
"""

import functools
import json
import re

import pytest
from openpyxl.utils import get_column_letter

from tests.support import ROOT, rows
from tests.workbooks import calculated, workbook

TOPICS = {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in sorted(ROOT.glob("tests/cases/*.json"))}


@functools.cache
def results(topic):
    data = {name: rows(name) for case in TOPICS[topic] for name in re.findall(r"@(\w+)", case["formula"])}
    ranges = {name: f"{name}!$A$1:${get_column_letter(max(map(len, r)))}${len(r)}" for name, r in data.items()}
    book = workbook({}, **data)
    for number, case in enumerate(TOPICS[topic]):
        sheet = book.create_sheet(f"case_{number}")
        sheet["A1"] = re.sub(r"@(\w+)", lambda match: ranges[match[1]], case["formula"])
        book.active.cell(number + 1, 1, f"=NONLIFE_WHY(case_{number}!A1)")
    return calculated(book)[0]


@pytest.mark.parametrize(
    ("topic", "number"),
    [pytest.param(t, n, id=case["formula"][:70]) for t, cases in TOPICS.items() for n, case in enumerate(cases)],
)
def test_case(topic, number):
    case, book = TOPICS[topic][number], results(topic)
    found, why = list(book[f"case_{number}"].values), book.active.cell(number + 1, 1).value
    if case["expect"] == "error" or (case.get("or_error") and why):
        assert found[0][0] in ("#VALUE!", "#NUM!")
        assert re.search(case.get("reason", "; "), why, re.IGNORECASE)
        return
    expected = case["expect"] if isinstance(case["expect"], list) else [[case["expect"]]]
    assert why is None
    assert len(found) == len(expected)
    for cells, wanted in zip(found, expected, strict=True):
        close = functools.partial(pytest.approx, rel=case.get("tol", 1e-8))
        assert list(cells) == [close(x, abs=0 if x else 1e-7) if type(x) in (int, float) else x for x in wanted]
