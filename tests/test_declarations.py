"""What holds for every function, so that a new one is covered without a new test."""

import pytest

from xl_nonlife.functions import catalogue
from xl_nonlife.functions.declaring.declaration import Category

pytestmark = pytest.mark.parametrize("declared", catalogue().values(), ids=catalogue())


def test_example_gives_its_expected_value(declared):
    result = declared.call(declared.example.arguments)
    assert declared.example.agrees(result), result


def test_every_output_calculates_and_is_rectangular(declared):
    names = [argument.name for argument in declared.arguments]
    assert ("output" in names) == bool(declared.outputs)
    for output in declared.outputs:
        values = [*declared.example.arguments, *[None] * len(names)][: len(names)]
        values[names.index("output")] = output.upper()
        result = declared.call(values)
        assert not isinstance(result, list) or len({len(cells) for cells in result}) == 1


def test_help_is_complete_and_fits_the_wizard(declared):
    assert 0 < len(declared.summary) <= 255
    assert declared.category is Category.HELP or (declared.method and declared.source)
    for argument in declared.arguments:
        assert argument.help[:1].strip(), f"{argument.name} is not described"
        assert len(argument.help) <= 255, argument.name
    assert len(declared.example.formula(declared.name)) <= 1000
