"""Prints Markdown tables of ratios, slow calls and memory; exits with 1 if answers differ or a target is missed."""

import importlib
import pkgutil
import sys
from pathlib import Path

from benchmarks import peaks, sweep
from benchmarks.harness import Comparison


def _duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"


def _verdict(comparison: Comparison) -> str:
    if not comparison.agrees:
        return "ANSWERS DIFFER"
    if comparison.target is None:
        return ""
    return f"{comparison.target:.3g}×: {'met' if comparison.ratio >= comparison.target else 'MISSED'}"


def _ratios(topics: list[str]) -> bool:
    print("| Job | Ours | Beside | Its time | Ratio | Target |\n|---|--:|---|--:|--:|---|")
    failed = False
    for topic in topics:
        for each in importlib.import_module(f"benchmarks.{topic}").comparisons():
            ratio = f"{each.ratio:,.0f}×" if each.ratio >= 10 else f"{each.ratio:.2g}×"
            line = each.job, _duration(each.ours.seconds), each.peer_name, _duration(each.peer.seconds), ratio
            print(f"| {' | '.join(line)} | {_verdict(each)} |", flush=True)
            failed |= not each.agrees or each.ratio < (each.target or 0)
    return failed


def _memory() -> bool:
    print("\n| Job | Time | Peak memory |\n|---|--:|--:|")
    failed = False
    for job, seconds, megabytes in peaks.peaks():
        print(f"| {job} | {_duration(seconds)} | {megabytes:,.0f} MB |", flush=True)
        failed |= megabytes > peaks.LIMIT_MB
    return failed


def _sweep() -> bool:
    """Lists only the calls that a user would notice."""
    print("\n| Call of the usual size | Its time | At ten times the size | Fault |\n|---|--:|--:|---|")
    rows = []
    for row in sweep.rows():
        rows.append(row)
        if row.fault or row.usual.seconds > 0.25 or row.tenfold.seconds > 2.5:
            tenfold = _duration(row.tenfold.seconds) + (", refused" if row.tenfold.refusal else "")
            print(f"| {row.job} | {_duration(row.usual.seconds)} | {tenfold} | {row.fault} |", flush=True)
    missing = sweep.without_a_call()
    print(f"\n{len(rows)} calls were timed. Functions without a call: {', '.join(missing) or 'none'}.")
    return bool(missing) or any(row.fault for row in rows)


def main(topics: list[str]) -> int:
    modules = (module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    topics = topics or [name for name in modules if name not in ("__main__", "harness")]
    timed = [topic for topic in topics if topic not in ("peaks", "sweep")]
    return int(any([timed and _ratios(timed), "sweep" in topics and _sweep(), "peaks" in topics and _memory()]))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
