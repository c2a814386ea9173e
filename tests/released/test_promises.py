"""What was written against a release still works."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.workbooks import assert_same_values
from xl_nonlife import udfs
from xl_nonlife.core.distributions import parse
from xl_nonlife.functions import catalogue
from xl_nonlife.headless import recalculate

HERE = Path(__file__).parent
RELEASES = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(HERE.glob("*.json"))]


@pytest.mark.parametrize("release", RELEASES)
def test_functions_keep_their_arguments_defaults_and_choices(release):
    for name, promised in release["functions"].items():
        arguments = catalogue()[name].arguments
        assert not any(argument.required for argument in arguments[len(promised) :]), name
        for argument, (called, default, choices) in zip(arguments[: len(promised)], promised, strict=True):
            assert argument.name == called, name
            assert default == "required" or (not argument.required and argument.default == default), (name, called)
            assert set(choices.split()) <= set(argument.choices), (name, called)


@pytest.mark.parametrize("release", RELEASES)
def test_distribution_texts_keep_their_meaning(release):
    for text, median in release["medians"].items():
        assert parse(text).quantile(0.5) == pytest.approx(median, rel=1e-3), text


@pytest.mark.parametrize(
    ("name", "arguments", "named", "last_figure"), [call for release in RELEASES for call in release.get("seeded", [])]
)
def test_a_seed_keeps_its_figures(name, arguments, named, last_figure):
    assert np.ravel(getattr(udfs, name)(*arguments, **named))[-1] == pytest.approx(last_figure, rel=1e-9)


@pytest.mark.parametrize("path", sorted(HERE.glob("*.xlsx")), ids=lambda path: path.name)
def test_a_saved_workbook_gives_its_stored_values(path):
    done = recalculate(path, full=True)
    assert done.problems == {}
    # That sheet shows the version and the wording of today.
    assert_same_values(done.to_bytes(), path.read_bytes(), but="Help")
