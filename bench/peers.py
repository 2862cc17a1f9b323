#!/usr/bin/env python3
"""The peers, and the plain hitting-set encoding that they read.

    peers.py rc2|cp-sat FILE SECONDS    prints its bounds as they move, until they meet or an alarm kills it
"""
import itertools
import signal
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import instances
import numpy
from progress import Step, rounded_up

MOST_ENTRIES = 60_000_000


def graph_sets(around):
    for u in range(len(around)):
        yield around[u] | {u}
        for v in {v for middle in around[u] for v in around[middle] if v > u}:
            yield (around[u] ^ around[v]) | {u, v}


def table_sets(table: instances.Table) -> Iterator[list[int]]:
    seen = set()
    for at in range(len(table.cells)):
        differs = table.separators(at, numpy.arange(at))
        packed = numpy.packbits(differs, axis=1)
        for other, key in enumerate(map(bytes, packed)):
            if key not in seen:
                seen.add(key)
                yield numpy.flatnonzero(differs[other]).tolist()


def sets_of(instance: instances.Instance) -> Iterable[Iterable[int]]:
    if isinstance(instance, instances.Graph):
        return graph_sets(instance.neighbours)
    if isinstance(instance, instances.Tests):
        return (a ^ b for a, b in itertools.combinations(instance.of_item, 2))
    return table_sets(instance) if isinstance(instance, instances.Table) else instance.sets


def encode(instance: instances.Instance, out: Path) -> bool:
    """Writes the instance without repeated sets, unless it is too large."""
    lines, entries = {}, 0
    for members in sets_of(instance):
        entries += len(members)
        if entries > MOST_ENTRIES:
            return False
        lines[" ".join(str(sensor + 1) for sensor in sorted(members))] = None
    lines.pop("", None)
    out.write_text("\n".join([f"p hs {instance.sensor_count} {len(lines)}", *lines, ""]))
    return True


def load_rc2():
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    def solve(count, sets, start_clock, report):
        class Reporting(RC2):
            def process_core(self) -> None:
                super().process_core()
                report(lower=self.cost)

        formula = WCNF()
        for members in sets:
            formula.append(members)
        for sensor in range(1, count + 1):
            formula.append([-sensor], weight=1)
        solver = Reporting(formula, solver="g4", adapt=True, exhaust=True, minz=True)
        start_clock()
        solver.compute()
        return solver.cost

    return solve


def load_cp_sat():
    from ortools.sat.python import cp_model

    def solve(count, sets, start_clock, report):
        class Reporting(cp_model.CpSolverSolutionCallback):
            def on_solution_callback(self) -> None:
                report(size=round(self.objective_value))

        model = cp_model.CpModel()
        chosen = [model.new_bool_var("") for _ in range(count)]
        for members in sets:
            model.add_bool_or([chosen[sensor - 1] for sensor in members])
        model.minimize(sum(chosen))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.optimize_with_core = True
        solver.best_bound_callback = lambda bound: report(lower=rounded_up(bound))
        start_clock()
        if solver.solve(model, Reporting()) != cp_model.OPTIMAL:
            sys.exit("CP-SAT ended without an optimum")
        return round(solver.objective_value)

    return solve


def main() -> int:
    name, path, limit = sys.argv[1:]
    solve = {"rc2": load_rc2, "cp-sat": load_cp_sat}[name]()
    # Starting Python, importing the peer, reading and building the model are not counted against it.
    start = 0.0

    def start_clock() -> None:
        nonlocal start
        start = time.perf_counter()
        signal.setitimer(signal.ITIMER_REAL, float(limit))

    def report(lower: int = 0, size: int | None = None) -> None:
        Step(time.perf_counter() - start, lower, size).print()

    with open(path) as file:
        count = int(next(file).split()[2])
        optimum = solve(count, ([int(word) for word in line.split()] for line in file), start_clock, report)
    report(optimum, optimum)
    return 0


if __name__ == "__main__":
    sys.exit(main())
