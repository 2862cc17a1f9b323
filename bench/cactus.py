#!/usr/bin/env python3
"""Draws a table from compare.py as a cactus plot: cactus.py TABLE PICTURE"""
import csv
import sys

from matplotlib import pyplot

with open(sys.argv[1]) as file:
    rows = list(csv.DictReader(file, delimiter="\t"))
figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
for column, label in [("locdom", "locdom"), ("rc2", "RC2"), ("cp-sat", "CP-SAT")]:
    times = sorted(max(float(row[column]), 1e-3) for row in rows if row[column][0].isdigit())
    axes.plot(range(1, len(times) + 1), times, marker=".", label=f"{label} ({len(times)})")
axes.set(xlabel=f"instances proved, of {len(rows)}", ylabel="seconds for each", yscale="log", xlim=(0, len(rows)))
axes.grid(alpha=0.3)
axes.legend(loc="lower right")
figure.savefig(sys.argv[2], dpi=110)
