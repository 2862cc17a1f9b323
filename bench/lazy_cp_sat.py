#!/usr/bin/env python3
"""CP-SAT with `linearization_level` 2 on a compact model.

    lazy_cp_sat.py FILE SECONDS DIFFERENCES    prints the optimum and the seconds it took, or nothing

Only the time inside the solver counts: reading, building the model and finding the missed pairs are free.
"""

import sys
from pathlib import Path

from ortools.sat.python import cp_model

import compact
import instances


def solve(instance: instances.Instance, limit: float, differences: int) -> tuple[int, float] | None:
    constraints = compact.model_of(instance, differences)
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in range(instance.sensor_count)]
    size = cp_model.LinearExpr.sum(chosen)
    model.minimize(size)
    start = constraints.start()
    for group in start.groups:
        misses = [model.new_bool_var("") for _ in group]
        model.add_at_most_one(misses)
        for miss, sensors in zip(misses, group, strict=True):
            model.add_bool_or([miss, *(chosen[sensor] for sensor in sensors)])
    missed = start.sets
    seconds = 0.0
    while seconds < limit:
        for sensors in missed:
            members = [chosen[sensor] for sensor in sensors]
            if differences == 1:
                model.add_bool_or(members)
            else:
                model.add(cp_model.LinearExpr.sum(members) >= min(differences, len(members)))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        solver.parameters.max_time_in_seconds = limit - seconds
        status = solver.solve(model)
        seconds += solver.wall_time
        if status != cp_model.OPTIMAL:
            break
        solution = {sensor for sensor, variable in enumerate(chosen) if solver.boolean_value(variable)}
        missed = constraints.missed(solution)
        if not missed:
            return len(solution), seconds
        model.add(size >= len(solution))
    return None


if __name__ == "__main__":
    file, limit, differences = sys.argv[1:]
    print(*solve(instances.read(Path(file)), float(limit), int(differences)) or ())
