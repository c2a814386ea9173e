"""These tests need Windows, or Wine by way of `python -m tools.wine`. Each works in a user profile of its own."""

import faulthandler
import sys

import pytest

from tests.windows.profile import Profile


def pytest_runtest_setup():
    if sys.platform != "win32":
        pytest.skip("needs Windows; python -m tools.wine runs it under Wine")
    # It would report as fatal each exception that COM raises and handles itself.
    faulthandler.disable()


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    return Profile(tmp_path_factory.mktemp("user"))
