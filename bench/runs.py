"""One run of locdom, and what it reached."""

import json
import shlex
import subprocess
import sys
from dataclasses import dataclass
from typing import Any

Answer = dict[str, Any]


def answer_of(command: list[str], *, check: bool = False) -> Answer:
    """With `check`, any exit status but 0 is an error too."""
    done = subprocess.run([*command, "-q", "--json"], capture_output=True, text=True, check=check)
    if not done.stdout:
        sys.exit(f"{shlex.join(done.args)} gave no answer: {done.stderr}")
    answer: Answer = json.loads(done.stdout)
    return answer


@dataclass
class Run:
    is_proved: bool
    value: float
    bound: float
    work: int
    seconds: float

    @staticmethod
    def of(answer: Answer) -> "Run":
        """Under a budget the value is what is missing, and else the cost or the size."""

        def first(*keys: str) -> float:
            return next((float(answer[key]) for key in keys if answer.get(key) is not None), float("inf"))

        return Run(
            is_proved=answer["status"] in ("optimal", "infeasible", "yes", "no"),
            value=first("missing", "cost", "size"),
            bound=first("missing_lower_bound", "cost_lower_bound", "lower_bound"),
            work=sum(engine["work"] for engine in answer["statistics"]["engines"].values()),
            seconds=answer["statistics"]["seconds"],
        )
