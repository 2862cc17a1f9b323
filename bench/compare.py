#!/usr/bin/env python3
"""Times locdom beside RC2 and two models for CP-SAT on a folder of .gr, .hgr and .csv files, plain, gzip or xz.

Each solver has one thread, and they run one after another. The table goes to standard output, a summary to
standard error. Exit status 1 means that two solvers disagree on an optimum.
"""
import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import instances
import peers

HERE = Path(__file__).resolve().parent
# The first two read the plain hitting set, which cannot count differences.
PEERS = ["rc2", "cp-sat", "lazy-cp-sat"]
# Time for reading and for building a model, which the peers' own clocks leave out.
PREPARATION = 600
# The generated instances that are used when no folder is named: file name, then the arguments of `locdom generate`.
DEFAULT_SET = {
    "grid-10x10.gr": "grid 10 10 --shuffle",
    "grid-6x60.gr": "grid 6 60 --shuffle",
    "king-11x11.gr": "king 11 11 --shuffle",
    "king-5x150.gr": "king 5 150 --shuffle",
    "hypercube-5.gr": "hypercube 5 --shuffle",
    "ktree-3-2000.gr": "ktree 2000 3 --seed 1 --shuffle",
    "ktree-6-1000.gr": "ktree 1000 6 --seed 2 --shuffle",
    "random-60-260.gr": "random-graph 60 260 --seed 3",
    "random-80-200.gr": "random-graph 80 200 --seed 4",
    "random-300-400.gr": "random-graph 300 400 --seed 5",
    "sets-30x50.hgr": "random-sets 30 50 --seed 6",
    "sets-50x70.hgr": "random-sets 50 70 --density 0.12 --seed 7",
}


@dataclass
class Proof:
    optimum: int
    seconds: float


def run_locdom(binary, instance, limit, differences):
    text = instances.unpacked(instance)
    command = [binary, "--time-limit", str(limit), "--differences", str(differences)]
    start = time.perf_counter()
    run = subprocess.run(command, input=text, capture_output=True)
    seconds, lines = time.perf_counter() - start, run.stdout.decode().splitlines()
    if run.returncode:
        print(f"{instance.name}: {run.stderr.decode().strip()}", file=sys.stderr)
    return Proof(int(lines[1].split()[2]), seconds) if lines[:1] == ["c status optimal"] else None


def run_peer(script: str, arguments: list[object], limit: float) -> Proof | None:
    command = [sys.executable, HERE / script, *map(str, arguments)]
    try:
        printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, timeout=limit + PREPARATION).stdout.split()
    except subprocess.TimeoutExpired:
        return None
    return Proof(int(printed[0]), float(printed[1])) if printed and float(printed[1]) <= limit else None


def read_feasible(path: Path) -> instances.Instance | None:
    try:
        instance = instances.read(path)
    except ValueError as error:
        print(f"{path.name} is left out, as the peers cannot read it: {error}", file=sys.stderr)
        return None
    if not instances.is_feasible(instance):
        print(f"{path.name} is left out, as it is infeasible", file=sys.stderr)
        return None
    return instance


def summarise(rows, limit, least):
    for at, name in enumerate(["locdom", *PEERS]):
        print(f"{name} proved {sum(bool(proofs[at]) for proofs in rows.values())} of {len(rows)}", file=sys.stderr)
    print(f"some peer proved {sum(any(proofs[1:]) for proofs in rows.values())}", file=sys.stderr)
    ratios = {}
    for instance, (ours, *theirs) in rows.items():
        best = min((proof.seconds for proof in theirs if proof), default=0)
        if best and best >= least:
            ratios[instance] = best / (ours.seconds if ours else limit)
    if ratios:
        worst = min(ratios, key=ratios.get)
        print(f"where the fastest peer needs {least:g} to {limit:g} s ({len(ratios)} instances), locdom is "
              f"{statistics.geometric_mean(ratios.values()):.1f}x faster in geometric mean, "
              f"and {ratios[worst]:.1f}x at worst ({worst})", file=sys.stderr)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="default: a generated set")
    parser.add_argument("--limit", type=float, default=30, help="seconds for each run")
    parser.add_argument("--least", type=float, default=1, help="ratios are taken where the peers need this long")
    parser.add_argument("--differences", type=int, default=1, help="as for locdom")
    parser.add_argument("--locdom", default=HERE.parent / "target/release/locdom")
    args = parser.parse_args()
    rows, disagree = {}, False
    with tempfile.TemporaryDirectory() as scratch:
        if not args.folder:
            for name, family in DEFAULT_SET.items():
                Path(scratch, name).write_bytes(subprocess.check_output([args.locdom, "generate", *family.split()]))
        files = sorted(path for path in Path(args.folder or scratch).iterdir() if {".gr", ".hgr", ".csv"} & {*path.suffixes})
        print("instance", "optimum", "locdom", *PEERS, sep="\t")
        for path in files:
            name, encoded = path.name.split(".")[0], Path(scratch, "encoded")
            instance = read_feasible(path)
            if instance is None:
                continue
            fits = args.differences == 1 and peers.encode(instance, encoded)
            proofs = [run_locdom(args.locdom, path, args.limit, args.differences)]
            proofs += [run_peer("peers.py", [peer, encoded, args.limit], args.limit) if fits else None for peer in PEERS[:2]]
            proofs += [run_peer("lazy_cp_sat.py", [path, args.limit, args.differences], args.limit)]
            optima = sorted({proof.optimum for proof in proofs if proof})
            rows[path.name], disagree = proofs, disagree or len(optima) > 1
            times = [f"{proof.seconds:.3f}" if proof else "-" if fits or at not in (1, 2) else "no model" for at, proof in enumerate(proofs)]
            print(name, "/".join(map(str, optima)) or "-", *times, sep="\t", flush=True)
    summarise(rows, args.limit, args.least)
    return int(disagree)


if __name__ == "__main__":
    sys.exit(main())
