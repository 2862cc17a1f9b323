#!/usr/bin/env python3
"""Turns off each rule and method in turn with `--disable`, and counts what is then lost and won.

A name is tried only on the cases in which it acted, if the statistics tell. Each run goes to standard output, and a
line for each name to standard error.
"""

import argparse
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from runs import Answer, Run, answer_of
from suite import Case, cases

HERE = Path(__file__).resolve().parent
# A case counts as quick if it is proved within this share of the limit, so that a lost proof is no matter of noise.
QUICK_SHARE = 1 / 3
# Added to both times of a ratio, as shorter ones are the noise of a process.
NOISE_SECONDS = 0.01


@dataclass
class Trial:
    case: Case
    usual: Run
    without: Run

    @property
    def slowdown(self) -> float:
        return (self.without.seconds + NOISE_SECONDS) / (self.usual.seconds + NOISE_SECONDS)


def activity(answer: Answer) -> dict[str, int]:
    """How often each rule applied, and how much each method worked."""
    engines, rules = answer["statistics"]["engines"], answer["statistics"]["kernel"]["rules"]
    return {name: engine["work"] for name, engine in engines.items()} | dict(rules)


def summary(trials: list[Trial]) -> str:
    def lost_and_won(lead: list[float]) -> str:
        return f"{sum(one > 0 for one in lead)} lost, {sum(one < 0 for one in lead)} won"

    proofs = lost_and_won([trial.usual.is_proved - trial.without.is_proved for trial in trials])
    sets = lost_and_won([trial.without.value - trial.usual.value for trial in trials])
    bounds = lost_and_won([trial.usual.bound - trial.without.bound for trial in trials])
    slowdowns = [trial.slowdown for trial in trials if trial.usual.is_proved] or [1.0]
    times = f"{statistics.geometric_mean(slowdowns):.2f} times as long, {max(slowdowns):.1f} at most"
    return f"{len(trials)} cases; proofs {proofs}; sets {sets}; bounds {bounds}; {times}"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", type=Path, help="folders of instances, or lists with `file` and `flags`")
    parser.add_argument("--quick", nargs="*", default=[], metavar="NAME", help="to try on the cases proved quickly")
    parser.add_argument("--hard", nargs="*", default=[], metavar="NAME", help="to try on the others")
    parser.add_argument("--limit", type=float, default=3.0, help="seconds for each run")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--locdom", default=str(HERE.parent / "target/release/locdom"))
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    wanted = [case for suite in options.suites for case in cases(suite, 1)]

    def answer(case: Case, *flags: str) -> Answer:
        return answer_of([options.locdom, "--time-limit", str(options.limit), *flags, *case.arguments])

    def is_quick(usual: Answer) -> bool:
        run = Run.of(usual)
        return run.is_proved and run.seconds < QUICK_SHARE * float(options.limit)

    def trial(case: Case, name: str) -> Trial:
        """The usual run is made again, so that a slow spell of the machine meets both runs."""
        return Trial(case, Run.of(answer(case)), Run.of(answer(case, "--disable", name)))

    with ThreadPoolExecutor(options.jobs) as pool:
        answers = list(pool.map(answer, wanted))
        told = {name for usual in answers for name in activity(usual)}
        for name in dict.fromkeys(options.quick + options.hard):
            running = [
                pool.submit(trial, case, name)
                for case, usual in zip(wanted, answers, strict=True)
                if name in (options.quick if is_quick(usual) else options.hard)
                and (name not in told or activity(usual).get(name))
            ]
            trials = [future.result() for future in running]
            for one in trials:
                cells = (f"{run.bound:g}..{run.value:g}\t{run.seconds:.3f}" for run in (one.usual, one.without))
                print(name, one.case.name, *cells, sep="\t", flush=True)
            print(f"without {name}: {summary(trials)}", file=sys.stderr)


if __name__ == "__main__":
    main()
