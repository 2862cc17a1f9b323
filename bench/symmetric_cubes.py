#!/usr/bin/env python3
"""Looks for small locating-dominating sets of a hypercube among those that a random symmetry group fixes.

    symmetric_cubes.py LOCDOM DIMENSION SECONDS > best.sol

The orbits of the group become the vertices of a hitting set, which locdom's local search solves. Vertices are
numbered as `locdom generate hypercube` numbers them.
"""
import random
import subprocess
import sys
import time

SECONDS_PER_GROUP = 0.15


def constraints(dimension):
    around = [{v ^ 1 << bit for bit in range(dimension)} for v in range(1 << dimension)]
    for u, near in enumerate(around):
        yield near | {u}
        yield from ((near ^ around[v]) | {u, v} for v in range(u) if (u ^ v).bit_count() == 2)


def random_symmetry(dimension, rng):
    """Equal cycles of some coordinates, then a reflection."""
    length = rng.choice([1, 2, 2, 3, 3, 4, 5, 7])
    moved = rng.sample(range(dimension), length * rng.randint(dimension // length // 2, dimension // length))
    target = list(range(dimension))
    for at, bit in enumerate(moved):
        target[bit] = moved[at - at % length + (at + 1) % length]
    flip = rng.randrange(1 << dimension)
    return [flip ^ sum((v >> bit & 1) << to for bit, to in enumerate(target)) for v in range(1 << dimension)]


def orbits(count, symmetries):
    """For each vertex, the number of its orbit, from 1."""
    orbit_of, found = [0] * count, 0
    for start in range(count):
        stack = [] if orbit_of[start] else [start]
        found += len(stack)
        for v in stack:
            orbit_of[v] = found
            stack.extend({image[v] for image in symmetries} - set(stack))
    return orbit_of


def main():
    locdom, dimension, seconds = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
    rng, sets, end = random.Random(0), list(constraints(dimension)), time.time() + seconds
    best, tried = range(1 << dimension), 0
    while time.time() < end:
        orbit_of = orbits(1 << dimension, [random_symmetry(dimension, rng) for _ in range(rng.randint(1, 2))])
        if not 1.5 < len(orbit_of) / max(orbit_of) <= 12:
            continue
        lines = {" ".join(map(str, sorted({orbit_of[v] for v in members}))) for members in sets}
        text = "\n".join([f"p hs {max(orbit_of)} {len(lines)}", *sorted(lines)])
        command = [locdom, "--heuristic", "--time-limit", str(SECONDS_PER_GROUP)]
        printed = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
        _, *chosen = (int(line) for line in printed.splitlines() if line[0] != "c")
        best, tried = min(best, [v for v, orbit in enumerate(orbit_of) if orbit in chosen], key=len), tried + 1
    print(f"c the best of {tried} symmetry groups", len(best), *(v + 1 for v in best), sep="\n")


if __name__ == "__main__":
    main()
