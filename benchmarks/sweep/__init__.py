"""Every worksheet function at the usual size and at ten times it, in seconds of processor time with nothing cached."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from benchmarks.sweep.calls import calls
from xl_nonlife import NonlifeError
from xl_nonlife.core import memo
from xl_nonlife.functions import catalogue

_LIMIT_SECONDS = 1.0
# Each of its seven lines is a simulation of its own, of 20 million claims.
_LONGER_LIMITS = {"OPRISK_CAPITAL, 5,000 claims, simulation": 7 * _LIMIT_SECONDS}


@dataclass(frozen=True)
class Run:
    seconds: float
    refusal: str


@dataclass(frozen=True)
class Row:
    job: str
    usual: Run
    tenfold: Run

    @property
    def fault(self) -> str:
        if self.usual.refusal:
            return f"REFUSED: {self.usual.refusal}"
        if self.tenfold.refusal and self.tenfold.seconds > _LIMIT_SECONDS:
            return f"REFUSED LATE: {self.tenfold.refusal}"
        return "TOO SLOW" if self.usual.seconds > _LONGER_LIMITS.get(self.job, _LIMIT_SECONDS) else ""


def without_a_call() -> list[str]:
    return sorted(set(catalogue()) - {name for name, _, _ in calls(1)})


def rows() -> Iterator[Row]:
    for (name, case, usual), (_, _, tenfold) in zip(calls(1), calls(10), strict=True):
        # The first run also loads what the function imports, and a busy machine can double any one time.
        runs = [_run(name, usual)]
        runs += [_run(name, usual) for _ in range(4 if runs[0].seconds > _LIMIT_SECONDS / 2 else 1)]
        best = min(runs, key=lambda run: run.seconds)
        yield Row(f"{name}, {case}" if case else name, best, best if tenfold == usual else _run(name, tenfold))


def _run(name: str, arguments: tuple[Any, ...]) -> Run:
    memo.clear()
    start, refusal = time.process_time(), ""
    try:
        catalogue()[name].call(arguments)
    except NonlifeError as error:
        refusal = str(error)
    return Run(time.process_time() - start, refusal)
