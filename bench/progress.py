"""How a solver's bounds move with time. A peer prints each step on a line, and compare.py reads them back."""

import math
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass
class Step:
    """From this moment on, the optimum is known to lie within these bounds."""

    seconds: float
    lower: int = 0
    size: int | None = None

    def print(self) -> None:
        """In one write, as the alarm that ends a peer could otherwise cut the line."""
        size = "-" if self.size is None else self.size
        print(f"{self.seconds} {self.lower} {size}\n", end="", flush=True)

    @staticmethod
    def parse(line: str) -> "Step":
        seconds, lower, size = line.split()
        return Step(float(seconds), int(lower), None if size == "-" else int(size))

    @property
    def is_proof(self) -> bool:
        return self.size is not None and self.size <= self.lower

    @property
    def gap(self) -> float:
        """As a share of the size. Without a set it is 1."""
        return 1 if self.size is None else (self.size - self.lower) / max(self.size, 1)


def rounded_up(bound: float) -> int:
    """A solver's float may lie just above the whole number that it stands for."""
    return max(0, math.ceil(bound - 1e-6))


def known_at(seconds: float, steps: Iterable[Step]) -> Step:
    earlier = [step for step in steps if step.seconds <= seconds]
    lower = max((step.lower for step in earlier), default=0)
    return Step(seconds, lower, min((step.size for step in earlier if step.size is not None), default=None))


def proof(steps: list[Step]) -> Step | None:
    """The first moment at which the bounds meet."""
    end = known_at(math.inf, steps)
    if not end.is_proof:
        return None
    found = min(step.seconds for step in steps if step.size == end.size)
    proved = min(step.seconds for step in steps if step.lower == end.lower)
    return Step(max(found, proved), end.lower, end.size)


def moments(limit: float) -> list[float]:
    """The times at which bounds are compared: 0.1, 0.2, 0.5, 1 and so on, and the limit."""
    grid = (digit * 10**power / 10 for power in range(7) for digit in (1, 2, 5))
    return [*(seconds for seconds in grid if seconds < limit), limit]
