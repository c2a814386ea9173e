"""What the tests share: the data sets, a check for refusals, and R as a peer."""

import csv
import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from xl_nonlife import NonlifeError
from xl_nonlife.functions.declaring.declaration import InternalError

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


def rows(name):
    """A data set as the cells of a range."""
    if (path := DATA / f"{name}.json").exists():
        return json.loads(path.read_text(encoding="utf-8"))
    lines = (DATA / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return [[float(cell) if cell else None for cell in line] for line in csv.reader(lines)]


def array(name):
    """A bare data set as an array, flat if it is a list, with NaN for blanks."""
    return np.array(rows(name), dtype=float).squeeze()


def reason(function, *arguments, **named):
    """Why a call is refused; the test fails if it is not, or only by a fault of ours."""
    with pytest.raises(NonlifeError) as refusal:
        function(*arguments, **named)
    if isinstance(refusal.value, InternalError):
        raise refusal.value
    return str(refusal.value)


def run_r(script, data=None, packages=("actuar",)):
    """The value of an R script, which finds `data` under that name. Skips the test without R."""
    if not shutil.which("Rscript"):
        pytest.skip("needs R")
    program = f"""
        for (p in c("jsonlite", {", ".join(map(json.dumps, packages))}))
            if (!suppressMessages(require(p, character.only = TRUE, quietly = TRUE))) quit(status = 77)
        data <- fromJSON({json.dumps(json.dumps(data))})
        invisible(capture.output(result <- {{ {script} }}))
        cat(toJSON(result, digits = NA, auto_unbox = TRUE, na = "null"))
    """
    done = subprocess.run(["Rscript", "-"], input=program, capture_output=True, text=True, check=False)
    if done.returncode == 77:
        pytest.skip(f"needs the R packages jsonlite and {', '.join(packages)}")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
