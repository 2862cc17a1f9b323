#!/usr/bin/env python3
"""Times locdom beside RC2 and CP-SAT on a folder of .gr, .hgr and .csv files, plain or xz.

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

import peers

HERE = Path(__file__).resolve().parent
PEERS = ["rc2", "cp-sat"]
# Time for starting Python, which the peers' own clocks leave out.
START_UP = 1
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


def run_locdom(binary, instance, limit):
    text = peers.read(instance)
    start = time.perf_counter()
    run = subprocess.run([binary, "--time-limit", str(limit)], input=text, capture_output=True, text=True, check=True)
    seconds, lines = time.perf_counter() - start, run.stdout.splitlines()
    return Proof(int(lines[1].split()[2]), seconds) if lines[0] == "c status optimal" else None


def run_peer(name, encoded, limit):
    command = [sys.executable, HERE / "peers.py", name, encoded]
    try:
        printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, timeout=limit + START_UP, check=True).stdout
    except subprocess.TimeoutExpired:
        return None
    optimum, seconds = printed.split()
    return Proof(int(optimum), float(seconds)) if float(seconds) <= limit else None


def summarise(rows, limit):
    for at, name in enumerate(["locdom", *PEERS]):
        print(f"{name} proved {sum(bool(proofs[at]) for proofs in rows.values())} of {len(rows)}", file=sys.stderr)
    ratios = {}
    for instance, (ours, *theirs) in rows.items():
        best = min((proof.seconds for proof in theirs if proof), default=0)
        if best >= 1:
            ratios[instance] = best / (ours.seconds if ours else limit)
    if ratios:
        worst = min(ratios, key=ratios.get)
        print(f"where the faster peer needs 1 to {limit:g} s ({len(ratios)} instances), locdom is "
              f"{statistics.geometric_mean(ratios.values()):.1f}x faster in geometric mean, "
              f"and {ratios[worst]:.1f}x at worst ({worst})", file=sys.stderr)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="default: a generated set")
    parser.add_argument("--limit", type=float, default=30, help="seconds for each run")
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
            fits = peers.encode(path, encoded)
            proofs = [run_locdom(args.locdom, path, args.limit)]
            proofs += [run_peer(peer, encoded, args.limit) if fits else None for peer in PEERS]
            optima = sorted({proof.optimum for proof in proofs if proof})
            rows[name], disagree = proofs, disagree or len(optima) > 1
            times = [f"{proof.seconds:.3f}" if proof else "-" if fits or not at else "too large" for at, proof in enumerate(proofs)]
            print(name, "/".join(map(str, optima)) or "-", *times, sep="\t", flush=True)
    summarise(rows, args.limit)
    return int(disagree)


if __name__ == "__main__":
    sys.exit(main())
