#!/usr/bin/env python3
"""The peers, and the plain hitting-set encoding that they read.

    peers.py rc2|cp-sat FILE    prints the optimum and the seconds it took
"""
import csv
import itertools
import lzma
import sys
import time
from pathlib import Path

MOST_ENTRIES = 60_000_000


def read(path: Path) -> str:
    data = path.read_bytes()
    return (lzma.decompress(data) if path.suffix == ".xz" else data).decode()


def graph_sets(count, rows):
    around = [set() for _ in range(count + 1)]
    for u, v in rows:
        if u != v:
            around[u].add(v)
            around[v].add(u)
    for u in range(1, count + 1):
        yield around[u] | {u}
        for v in {v for middle in around[u] for v in around[middle] if v > u}:
            yield (around[u] ^ around[v]) | {u, v}


def test_sets(count, rows):
    tests = [set() for _ in range(count + 1)]
    for test, items in enumerate(rows, 1):
        for item in items:
            tests[item].add(test)
    return (a ^ b for a, b in itertools.combinations(tests[1:], 2))


def table_sets(rows):
    import numpy

    values = {"": 0}
    cells = numpy.array([[values.setdefault(cell, len(values)) for cell in row[1:]] for row in rows], dtype=numpy.int32)
    seen = set()
    for at, row in enumerate(cells):
        differs = (cells[:at] != row) & (cells[:at] > 0) & (row > 0)
        packed = numpy.packbits(differs, axis=1)
        for other, key in enumerate(map(bytes, packed)):
            if key not in seen:
                seen.add(key)
                yield (numpy.flatnonzero(differs[other]) + 1).tolist()


def encode(instance: Path, out: Path) -> bool:
    """Writes the instance without repeated sets, unless it is too large."""
    text = read(instance)
    if ".csv" in instance.suffixes:
        header, *rows = csv.reader(text.splitlines())
        count, sets = len(header) - 1, table_sets(rows)
    else:
        (_, kind, n, m), *rows = (line.split() for line in text.splitlines() if line.strip() and line[0] != "c")
        rows = [[int(word) for word in row] for row in rows]
        count, sets = (int(m), test_sets(int(n), rows)) if kind == "tc" else (int(n), graph_sets(int(n), rows))
    lines, entries = {}, 0
    for members in sets:
        entries += len(members)
        if entries > MOST_ENTRIES:
            return False
        lines[" ".join(map(str, sorted(members)))] = None
    lines.pop("", None)
    out.write_text("\n".join([f"p hs {count} {len(lines)}", *lines, ""]))
    return True


def load_rc2():
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    def solve(count, sets):
        formula = WCNF()
        for members in sets:
            formula.append(members)
        for sensor in range(1, count + 1):
            formula.append([-sensor], weight=1)
        solver = RC2(formula, solver="g4", adapt=True, exhaust=True, minz=True)
        solver.compute()
        return solver.cost

    return solve


def load_cp_sat():
    from ortools.sat.python import cp_model

    def solve(count, sets):
        model = cp_model.CpModel()
        chosen = [model.new_bool_var("") for _ in range(count)]
        for members in sets:
            model.add_bool_or([chosen[sensor - 1] for sensor in members])
        model.minimize(sum(chosen))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.optimize_with_core = True
        if solver.solve(model) != cp_model.OPTIMAL:
            sys.exit("CP-SAT ended without an optimum")
        return round(solver.objective_value)

    return solve


def main() -> int:
    name, path = sys.argv[1:]
    solve = {"rc2": load_rc2, "cp-sat": load_cp_sat}[name]()
    # Starting Python and importing the peer are not counted against it.
    start = time.perf_counter()
    with open(path) as file:
        count = int(next(file).split()[2])
        optimum = solve(count, ([int(word) for word in line.split()] for line in file))
    print(optimum, time.perf_counter() - start)
    return 0


if __name__ == "__main__":
    sys.exit(main())
