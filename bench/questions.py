#!/usr/bin/env python3
"""Times locdom beside HiGHS and RC2 on questions with any flags: costs, tolerances, further problems.

The list has the columns `file` and `flags`. The peers get what `locdom export` writes, and have no model where it
refuses. Costs must be whole numbers without a common divisor. The table goes to standard output, and a summary to
standard error. Exit status 1 means that one solver has a set below another's bound.
"""

import argparse
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from progress import Step, known_at, proof
from runs import Run, answer_of
from suite import Case, cases

HERE = Path(__file__).resolve().parent
FORMAT_OF_PEER = {"highs": "lp", "rc2": "wcnf"}
# Seconds for reading a model, and for passing the limit in a step that cannot be cut short.
PREPARATION = 120

# For each solver its steps, or None if it has no model.
Results = dict[str, list[Step] | None]


def run_locdom(case: Case, options: argparse.Namespace) -> list[Step]:
    """Under a budget the size is what is missing, and with costs the cost."""
    start = time.perf_counter()
    run = Run.of(answer_of([options.locdom, "--time-limit", str(options.limit), *case.arguments], check=True))
    seconds = min(time.perf_counter() - start, options.limit)
    return [Step(seconds, int(run.bound), int(run.value))]


def run_peer(peer: str, case: Case, options: argparse.Namespace) -> list[Step] | None:
    form = FORMAT_OF_PEER[peer]
    with tempfile.NamedTemporaryFile(suffix=f".{form}") as model:
        export = [options.locdom, "export", "--to", form, "-q", *case.arguments]
        if subprocess.run(export, stdout=model, stderr=subprocess.DEVNULL, check=False).returncode:
            return None
        command = [sys.executable, str(HERE / "exported_peers.py"), peer, model.name, str(options.limit)]
        try:
            run = subprocess.run(command, stdout=subprocess.PIPE, timeout=options.limit + PREPARATION, check=False)
            printed, has_failed = run.stdout, run.returncode not in (0, -signal.SIGALRM)
        except subprocess.TimeoutExpired as expired:
            printed, has_failed = expired.stdout or b"", True
    if has_failed:
        print(f"{case.name}: {peer} did not come to an end", file=sys.stderr)
    return [Step.parse(line) for line in printed.decode().splitlines()]


def measure(case: Case, options: argparse.Namespace) -> Results:
    return {"locdom": run_locdom(case, options)} | {peer: run_peer(peer, case, options) for peer in options.peers}


def cells(steps: list[Step] | None, limit: float) -> list[object]:
    if steps is None:
        return ["no model", "-", "-"]
    known, proved = known_at(limit, steps), proof(steps)
    return [f"{proved.seconds:.3f}" if proved else "-", known.lower, "-" if known.size is None else known.size]


def summarise(rows: list[Results], options: argparse.Namespace) -> None:
    proofs = {solver: [proof(row[solver] or []) for row in rows] for solver in ["locdom", *options.peers]}
    for solver, own in proofs.items():
        print(f"{solver} proved {sum(map(bool, own))} of {len(rows)}", file=sys.stderr)
    ratios = []
    for ours, *theirs in zip(*proofs.values(), strict=True):
        if times := [step.seconds for step in theirs if step]:
            ratios.append(min(times) / (ours.seconds if ours else options.limit))
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"on the {len(ratios)} that a peer proves, locdom is {mean:.2f}x as fast", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", type=Path)
    parser.add_argument("--peers", nargs="*", choices=FORMAT_OF_PEER, default=[*FORMAT_OF_PEER], help="default: all")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--jobs", type=int, default=1, help="cases at a time")
    parser.add_argument("--locdom", default=str(HERE.parent / "target/release/locdom"))
    options = parser.parse_args()
    wanted, rows, is_contradicted = cases(options.list, 1), [], False
    titles = (f"{solver}{part}" for solver in ["locdom", *options.peers] for part in ("", "-lower", "-best"))
    print("instance", *titles, sep="\t")
    with ThreadPoolExecutor(options.jobs) as pool:
        for case, row in zip(wanted, pool.map(lambda case: measure(case, options), wanted), strict=True):
            print(case.name, *(cell for steps in row.values() for cell in cells(steps, options.limit)), sep="\t")
            sys.stdout.flush()
            if known_at(float("inf"), (step for steps in row.values() for step in steps or [])).gap < 0:
                print(f"{case.name}: one solver has a set below another's bound", file=sys.stderr)
                is_contradicted = True
            rows.append(row)
    summarise(rows, options)
    return int(is_contradicted)


if __name__ == "__main__":
    sys.exit(main())
