"""What a user waits for: whole commands, small diagrams, and arithmetic."""

import subprocess
import sys
import tempfile
from statistics import median

import sympy

from oomsym import eps, solve
from oomsym.diagrams.generation import Parameters, random_diagram
from tests.benchmarks.timing import ms, table, timed

COMMANDS = [
    ["solve", "oil-wildcatter", "--epsilon", "0.1", "--certify"],
    ["prove", "(q1+q2)*A = q1*A + q2*A"],
    ["prove", "max(A,B) + C === max(A+C, B+C)"],
    ["verify"],
    ["discover"],
    ["experiment"],
]


def _seconds(arguments):
    def run():
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run([sys.executable, *arguments], capture_output=True, cwd=folder)
        assert done.returncode in (0, 1), done.stderr

    return timed(run, budget=5, most=7)[1]


def run():
    floor = _seconds(["-c", "import numpy"])
    times = ((command, _seconds(["-m", "oomsym", *command])) for command in COMMANDS)
    rows = ([f"`{' '.join(c)}`", f"{s:.2f}", f"{s / floor:.0f}"] for c, s in times)
    table("Whole processes", ["command", "seconds", "× starting Python with numpy"], rows)

    rows = []
    for family in "PM":
        numeric = [random_diagram(Parameters(40), family == "M", seed) for seed in range(30)]
        for name, action in (
            ("numeric solve", solve),
            ("abstraction and OOM solve", lambda d: solve(d.abstract(0.05))),
        ):
            times = [timed(lambda d=d, action=action: action(d), most=5)[1] for d in numeric]
            rows.append([family, name, ms(median(times)), ms(max(times))])
    table("30 diagrams of 45 variables", ["class", "work", "median ms", "slowest ms"], rows)

    a, b, c = (1 - eps) / (1 + 2 * eps), (3 + eps**2) / eps, eps / (2 - eps)
    x, y, z = (r.to_sympy() for r in (a, b, c))
    ours = timed(lambda: [a * b + c for _ in range(1000)])[1] / 1000
    theirs = timed(lambda: sympy.cancel(x * y + z))[1]
    row = [f"{ours * 1e6:.0f}", f"{theirs * 1e6:,.0f}", f"{theirs / ours:.0f}"]
    table("a*b + c on extended reals", ["oomsym µs", "sympy.cancel µs", "×"], [row])
