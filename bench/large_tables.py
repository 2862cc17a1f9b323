#!/usr/bin/env python3
"""Times locdom's first answer on large random genotype tables, beside a plain greedy set in numpy.

The first answer is the greedy set with its counting bound, which `-v` logs as the opening. locdom's time includes
reading the file; that of the plain greedy set does not.
"""

import argparse
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy
from numpy.typing import NDArray

VALUES = 3
UNKNOWN = VALUES
OPENING = re.compile(r"opening: (\d+) to (\d+)")


@dataclass
class Shape:
    rows: int
    columns: int
    unknown_share: float = 0


@dataclass
class FirstAnswer:
    size: int
    lower_bound: int
    seconds: float
    megabytes: int


SHAPES = [Shape(300, 20_000), Shape(3_000, 20_000), Shape(300, 200_000), Shape(300, 200_000, 0.02)]


def random_cells(shape: Shape) -> NDArray[numpy.uint8]:
    random = numpy.random.default_rng(1)
    cells = random.integers(VALUES, size=(shape.rows, shape.columns), dtype=numpy.uint8)
    cells[random.random(cells.shape, dtype=numpy.float32) < shape.unknown_share] = UNKNOWN
    return cells


def write_csv(cells: NDArray[numpy.uint8], path: Path) -> None:
    letters = numpy.frombuffer(b"012?", dtype=numpy.uint8)
    line = numpy.full(2 * cells.shape[1], ord(","), dtype=numpy.uint8)
    with path.open("wb") as file:
        file.write(("sample" + "".join(f",m{column}" for column in range(cells.shape[1])) + "\n").encode())
        for number, row in enumerate(cells):
            line[1::2] = letters[row]
            file.write(f"s{number}".encode() + line.tobytes() + b"\n")


def greedy_size(cells: NDArray[numpy.uint8]) -> int:
    """Takes the column that separates the most alike pairs, until none separates any."""
    alike = numpy.triu(numpy.ones((len(cells), len(cells)), dtype=numpy.float32), 1)
    has_value = [(cells == value).astype(numpy.float32) for value in range(VALUES)]
    is_known = (cells != UNKNOWN).astype(numpy.float32)
    size = 0
    while True:
        gains = sum((((alike @ has) * (is_known - has)).sum(axis=0) for has in has_value), numpy.zeros(cells.shape[1]))
        if gains.max() == 0:
            return size
        column = cells[:, gains.argmax()]
        alike[(column[:, None] != column) & (column[:, None] != UNKNOWN) & (column != UNKNOWN)] = 0
        size += 1


def first_answer(locdom: Path, table: Path) -> FirstAnswer:
    start = time.perf_counter()
    with subprocess.Popen([locdom, "-v", table], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as run:
        opening = next(match for match in map(OPENING.search, run.stderr or ()) if match)
        seconds = time.perf_counter() - start
        status = Path(f"/proc/{run.pid}/status").read_text()
        run.kill()
    peak_kilobytes = int(status.split("VmHWM:")[1].split()[0])
    return FirstAnswer(int(opening[2]), int(opening[1]), seconds, peak_kilobytes // 1024)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--locdom", type=Path, default=Path(__file__).resolve().parents[1] / "target/release/locdom")
    parser.add_argument("--runs", type=int, default=5, help="the median of so many is given")
    arguments = parser.parse_args()
    print("rows", "columns", "unknown", "size", "bound", "seconds", "MB", "greedy", "greedy seconds", sep="\t")
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(scratch, "table.csv")
        for shape in SHAPES:
            cells = random_cells(shape)
            write_csv(cells, table)
            runs = [first_answer(arguments.locdom, table) for _ in range(arguments.runs)]
            ours = sorted(runs, key=lambda answer: answer.seconds)[len(runs) // 2]
            start = time.perf_counter()
            greedy = greedy_size(cells)
            print(
                f"{shape.rows}\t{shape.columns}\t{shape.unknown_share:.0%}\t{ours.size}\t{ours.lower_bound}\t"
                f"{ours.seconds:.2f}\t{ours.megabytes}\t{greedy}\t{time.perf_counter() - start:.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
