"""What a user of Excel waits for: the first formula, and a call over COM. Needs Windows, or `tools.wine`."""

import statistics
import sys
import time
from collections.abc import Iterator
from itertools import count
from typing import Any

from benchmarks.harness import Comparison, Timing, cells
from tests.excel.com import to_vba
from tests.excel.host import START, STOP
from tests.windows.dll import RealDll, RealServer
from xl_nonlife.excel import interpreter

_STARTS = 5
_CALLS = 200
_numbers = count()


def _request(name: str, block: Any, second: Any) -> Any:
    return to_vba([name, False, [block, second]])


def _calculate(server: RealServer, request: Any) -> None:
    kind, _, reason = server.call("CallUDF", "xl_nonlife.excel.bridge", "calculate", request).items
    assert kind == "value", reason


def _start(dll: RealDll, command: str) -> str:
    numbered = f"{command} {next(_numbers)}"
    assert not dll.Activate(numbered, START), dll.problem
    return numbered


def _first_formula(dll: RealDll, python: str) -> Comparison:
    """Beside xlwings' server as it comes, which has calculated nothing by then."""
    bare = f'"{python}" -I -c "import xlwings; xlwings.serve(\'$(CLSID)\')"'
    ours, theirs = [], []
    for _ in range(_STARTS):
        began = time.perf_counter()
        command = _start(dll, interpreter.server_command(python))
        _calculate(dll.server, _request("CHAINLADDER", cells("taylor_ashe"), "table"))
        ours.append(time.perf_counter() - began)
        dll.Activate(command, STOP)
        began = time.perf_counter()
        command = _start(dll, bare)
        dll.server.call("Bool", True)
        theirs.append(time.perf_counter() - began)
        dll.Activate(command, STOP)
    job = "The first CHAINLADDER, with the start of Python"
    return Comparison(job, "the start of xlwings alone", _median(ours), _median(theirs), tolerance=None)


def _filled_down(server: RealServer, job: str, name: str, data: str, second: list[Any]) -> Comparison:
    block, ours, empty = cells(data), [], []
    for value in second:
        _calculate(server, request := _request(name, block, value))
        ours.append(server.seconds)
        server.call("Bool", request)
        empty.append(server.seconds)
    return Comparison(job, "an empty call with that range", _median(ours), _median(empty), tolerance=None)


def _median(seconds: list[float]) -> Timing:
    return Timing(statistics.median(seconds), None)


def comparisons() -> Iterator[Comparison]:
    if sys.platform != "win32":
        return
    python = interpreter.current()
    dll = RealDll(str(interpreter.find_dll(python, 64)))
    try:
        yield _first_formula(dll, python)
        _start(dll, interpreter.server_command(python))
        job = "CHAINLADDER of a 10×10 triangle over COM"
        yield _filled_down(dll.server, job, "CHAINLADDER", "taylor_ashe", ["total_reserve"] * _CALLS)
        job = "HILL of 2,167 claims over COM, filled down"
        yield _filled_down(dll.server, job, "HILL", "danish", [10.0 + k for k in range(_CALLS)])
    finally:
        dll.close()
