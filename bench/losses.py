#!/usr/bin/env python3
"""Runs two builds of locdom over any suites, and lists each case in which the new one loses.

A case loses a proof, a sensor or a bound by the mean over its seeds. Where both builds prove it, it may lose work,
which is counted and so has no noise, or time. The exit status is 1 if anything was lost.
"""

import argparse
import fnmatch
import hashlib
import json
import shlex
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

from runs import Run, answer_of
from suite import Case, cases

# A smaller difference is the noise of a process, or the luck of a seed.
NOTICED_SECONDS = 0.05
NOTICED_WORK = 5e7


class Build:
    def __init__(self, command: str, cache: Path | None) -> None:
        self.command = shlex.split(command)
        self.fingerprint = hashlib.sha256(Path(self.command[0]).read_bytes()).hexdigest()
        self.cache = cache

    def run(self, arguments: list[str]) -> Run:
        key = hashlib.sha256(repr([self.fingerprint, *self.command[1:], *arguments]).encode()).hexdigest()
        stored = self.cache / f"{key}.json" if self.cache else None
        if stored and stored.exists():
            return Run(**json.loads(stored.read_text()))
        run = Run.of(answer_of([*self.command, *arguments]))
        if stored:
            stored.parent.mkdir(parents=True, exist_ok=True)
            stored.write_text(json.dumps(asdict(run)))
        return run


@dataclass
class Summary:
    """Of the seeds of one case."""

    proofs: int
    value: float
    bound: float
    work: float
    seconds: float

    @staticmethod
    def of(runs: list[Run]) -> "Summary":
        return Summary(
            proofs=sum(run.is_proved for run in runs),
            value=statistics.fmean(run.value for run in runs),
            bound=statistics.fmean(run.bound for run in runs),
            work=statistics.geometric_mean(max(run.work, 1) for run in runs),
            seconds=statistics.geometric_mean(run.seconds for run in runs),
        )

    def __str__(self) -> str:
        return f"{self.proofs} proved, {self.bound:g}..{self.value:g}, {self.work:.1e} work, {self.seconds:.2f} s"


def losses(old: Summary, new: Summary, seeds: int, options: argparse.Namespace) -> list[str]:
    is_finished = old.proofs == new.proofs == seeds
    found = {
        "proof": new.proofs < old.proofs,
        "sensor": new.value > old.value,
        "bound": new.bound < old.bound,
        "work": is_finished and new.work > options.factor * old.work + NOTICED_WORK,
        "time": is_finished and new.seconds > options.factor * old.seconds + NOTICED_SECONDS,
        "equal work": is_finished and options.same_work and new.work != old.work,
    }
    return [name for name, is_lost in found.items() if is_lost]


def compare(case: Case, builds: list[Build], options: argparse.Namespace) -> list[Summary]:
    """The builds take turns, so that a slow spell of the machine meets both."""
    arguments = [*case.arguments, "--time-limit", str(options.limit)]
    runs = [[build.run([*arguments, "--seed", str(seed)]) for build in builds] for seed in range(options.seeds)]
    return [Summary.of(list(of_build)) for of_build in zip(*runs, strict=True)]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", help="a binary, with any flags after it in the same argument")
    parser.add_argument("new", help="the same")
    parser.add_argument("suites", nargs="+", type=Path, help="folders of instances, or lists with `file` and `flags`")
    parser.add_argument("--limit", type=float, default=10.0, help="seconds for each run")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", action="append", default=[], metavar="GLOB", help="cases to run, by name")
    parser.add_argument("--skip", action="append", default=[], metavar="GLOB", help="cases to leave out")
    parser.add_argument("--jobs", type=int, default=1, help="cases at a time")
    parser.add_argument("--factor", type=float, default=1.3, help="of work or time, beyond which a case loses")
    parser.add_argument("--same-work", action="store_true", help="for a change that must leave finished runs alone")
    parser.add_argument("--cache", type=Path, help="a folder that keeps each run, at the price of staler times")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    builds = [Build(command, options.cache) for command in (options.old, options.new)]

    def is_wanted(case: Case) -> bool:
        only, skip = ([fnmatch.fnmatch(case.name, glob) for glob in globs] for globs in (options.only, options.skip))
        return (any(only) or not only) and not any(skip)

    wanted = [case for suite in options.suites for case in cases(suite, 1) if is_wanted(case)]
    lost, speeds = [], []
    with ThreadPoolExecutor(options.jobs) as pool:
        for case, (old, new) in zip(wanted, pool.map(lambda case: compare(case, builds, options), wanted), strict=True):
            names = losses(old, new, options.seeds, options)
            print(f"{case.name}\t{old}\t{new}\t{'LOST ' if names else ''}{', '.join(names)}", flush=True)
            lost += [f"{case.name} ({', '.join(names)})"] if names else []
            speeds += [old.seconds / new.seconds] if old.proofs == new.proofs == options.seeds else []
    if speeds:
        print(f"{len(speeds)} cases that both prove: {statistics.geometric_mean(speeds):.2f} times as fast")
    print(f"{len(lost)} of {len(wanted)} cases lost{': ' if lost else ''}{'; '.join(lost)}")
    return 1 if lost else 0


if __name__ == "__main__":
    sys.exit(main())
