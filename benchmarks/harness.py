"""Timing one job here and in a peer. A topic is a module of this package with a generator `comparisons()`."""

import json
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tests.support import rows
from xl_nonlife.core import memo


@dataclass(frozen=True)
class Timing:
    seconds: float
    answer: Any


@dataclass(frozen=True)
class Comparison:
    """`target` is the least ratio of the peer's time to ours. Without a `tolerance` the answers are not alike."""

    job: str
    peer_name: str
    ours: Timing
    peer: Timing
    target: float | None = None
    tolerance: float | None = 1e-6

    @property
    def ratio(self) -> float:
        return self.peer.seconds / self.ours.seconds

    @property
    def agrees(self) -> bool:
        if self.tolerance is None:
            return True
        return np.allclose(np.ravel(self.ours.answer), np.ravel(self.peer.answer), self.tolerance, 0)


def cells(data: Any) -> tuple[tuple[Any, ...], ...]:
    """A named data set or an array as the fresh tuples that Excel sends."""
    lines = rows(data) if isinstance(data, str) else np.reshape(data, (len(data), -1)).tolist()
    return tuple(tuple(None if cell != cell else cell for cell in line) for line in lines)


def timed(job: Callable[[], Any], budget: float = 1.0) -> Timing:
    """The best time with nothing cached, of at least 3 runs after one that loads what the job imports.

    On a shared machine the median moves by half from one second to the next, and would decide the close ratios.
    """
    answer, times = job(), []
    while len(times) < 3 or sum(times) < budget:
        memo.clear()
        start = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - start)
    return Timing(min(times), answer)


def timed_in_r(job: str, data: Any, packages: tuple[str, ...], budget: float = 1.0) -> Timing:
    """The same for an R expression that finds `data` under that name. R's start-up is not counted."""
    program = f"""
        suppressMessages({{ {"; ".join(f"library({name})" for name in ("jsonlite", *packages))} }})
        data <- fromJSON(readLines(file("stdin"), warn = FALSE))
        job <- function() {{ {job} }}
        answer <- job(); times <- c()
        while (length(times) < 3 || sum(times) < {budget}) {{
            start <- Sys.time(); answer <- job(); times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
        }}
        cat(toJSON(list(seconds = min(times), answer = answer), digits = NA, auto_unbox = TRUE))
    """
    # R's parser fails on a text of megabytes, so the data does not travel inside the program.
    command = ["Rscript", "-e", program]
    done = subprocess.run(command, input=json.dumps(data), capture_output=True, text=True, check=True)
    return Timing(**json.loads(done.stdout))
