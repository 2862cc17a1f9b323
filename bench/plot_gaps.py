#!/usr/bin/env python3
"""Draws the mean gap against time, with a panel for each table that `run --bounds` wrote.

plot_gaps.py PICTURE TABLE...
"""

import csv
import statistics
import sys
from collections import defaultdict
from pathlib import Path

from matplotlib import pyplot, ticker
from matplotlib.axes import Axes

from progress import Step


def gap(lower: str, size: str) -> float:
    return Step(0, int(lower), None if size == "-" else int(size)).gap


def draw(axes: Axes, table: Path) -> None:
    with table.open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    at_moment = defaultdict(list)
    for row in rows:
        at_moment[float(row["seconds"])].append(row)
    # Exact solvers spend little on sets, so the last line judges their bounds alone.
    last_size = {row["instance"]: row["size"] for row in rows}
    lines = {
        "locdom": lambda row: gap(row["lower"], row["size"]),
        "the peers' best bound and set": lambda row: gap(row["peer-lower"], row["peer-size"]),
        "their bound, locdom's last set": lambda row: gap(row["peer-lower"], last_size[row["instance"]]),
    }
    for label, gap_of in lines.items():
        means = [statistics.mean(map(gap_of, moment)) for moment in at_moment.values()]
        axes.plot(list(at_moment), means, marker=".", label=label)
    title = f"{table.stem.removesuffix('-bounds')} ({len(last_size)} instances)"
    axes.set(title=title, xlabel="seconds", xscale="log", yscale="log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda share, _: f"{100 * share:g}%"))
    axes.grid(alpha=0.3)


if __name__ == "__main__":
    picture, *tables = sys.argv[1:]
    figure, panels = pyplot.subplots(
        ncols=len(tables), figsize=(4.5 * len(tables), 4), sharey=True, squeeze=False, layout="constrained"
    )
    for panel, name in zip(panels[0], tables, strict=True):
        draw(panel, Path(name))
    panels[0][0].set_ylabel("mean gap")
    figure.legend(*panels[0][0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(picture, dpi=110)
