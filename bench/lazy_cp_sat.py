#!/usr/bin/env python3
"""CP-SAT with `linearization_level` 2 on a compact model.

    lazy_cp_sat.py FILE SECONDS DIFFERENCES    prints its bounds as they move

Only the time inside the solver counts: reading, building the model and finding the missed pairs are free.
"""

import bisect
import sys
import time
from collections.abc import Iterable
from pathlib import Path

from ortools.sat.python import cp_model

import compact
import instances
from progress import Step, moments, rounded_up

ROOT_LP_ITERATIONS = 1_000_000


class Model:
    """The sensors are its first variables."""

    def __init__(self, sensor_count: int, differences: int) -> None:
        self.program = cp_model.CpModel()
        self.chosen = [self.program.new_bool_var("") for _ in range(sensor_count)]
        self.size = cp_model.LinearExpr.sum(self.chosen)
        self.differences = differences
        self.program.minimize(self.size)

    def add_group(self, group: list[compact.Sensors]) -> None:
        misses = [self.program.new_bool_var("") for _ in group]
        self.program.add_at_most_one(misses)
        for miss, sensors in zip(misses, group, strict=True):
            self.program.add_bool_or([miss, *(self.chosen[sensor] for sensor in sensors)])

    def add_sets(self, sets: Iterable[compact.Sensors]) -> None:
        for sensors in sets:
            members = [self.chosen[sensor] for sensor in sensors]
            if self.differences == 1:
                self.program.add_bool_or(members)
            else:
                self.program.add(cp_model.LinearExpr.sum(members) >= min(self.differences, len(members)))

    def sensors_of(self, response: cp_model.CpSolverResponse) -> set[int]:
        return {sensor for sensor, value in zip(range(len(self.chosen)), response.solution, strict=False) if value}


class Round(cp_model.CpSolverSolutionCallback):
    """One call of the solver. Its sets may miss pairs, so the last before each moment is kept for a later check."""

    def __init__(self, model: Model, seconds_before: float, limit: float, whole_lp: bool) -> None:
        super().__init__()
        self.moments = moments(limit)
        self.responses: dict[int, tuple[float, cp_model.CpSolverResponse]] = {}
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        if whole_lp:
            solver.parameters.add_lp_constraints_lazily = False
            solver.parameters.root_lp_iterations = ROOT_LP_ITERATIONS
        solver.parameters.max_time_in_seconds = limit - seconds_before
        solver.best_bound_callback = lambda bound: Step(self.now(), lower=rounded_up(bound)).print()
        self.origin = time.perf_counter() - seconds_before
        status = solver.solve(model.program, self)
        self.end = seconds_before + solver.wall_time
        self.optimum = model.sensors_of(solver.response_proto) if status == cp_model.OPTIMAL else None

    def now(self) -> float:
        return time.perf_counter() - self.origin

    def on_solution_callback(self) -> None:
        self.responses[bisect.bisect_left(self.moments, self.now())] = (self.now(), self.response_proto)


def solve(instance: instances.Instance, limit: float, differences: int) -> None:
    constraints = compact.model_of(instance, differences)
    model = Model(instance.sensor_count, differences)
    start = constraints.start()
    for group in start.groups:
        model.add_group(group)
    model.add_sets(start.sets)
    del start
    seconds = 0.0
    while seconds < limit:
        # Solving the whole LP at the root gives far better bounds, but a table's rows are too dense for it.
        last = Round(model, seconds, limit, whole_lp=not isinstance(instance, instances.Table))
        seconds = last.end
        for found_at, response in last.responses.values():
            sensors = model.sensors_of(response)
            if sensors != last.optimum and not constraints.missed(sensors):
                Step(found_at, size=len(sensors)).print()
        if last.optimum is None:
            return
        missed = constraints.missed(last.optimum)
        Step(seconds, len(last.optimum), None if missed else len(last.optimum)).print()
        if not missed:
            return
        model.add_sets(missed)
        model.program.add(model.size >= len(last.optimum))


if __name__ == "__main__":
    file, limit, differences = sys.argv[1:]
    solve(instances.read(Path(file)), float(limit), int(differences))
