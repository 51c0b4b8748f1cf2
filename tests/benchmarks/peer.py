"""oomsym beside pyAgrum, from a loaded model to the MEU and the rules."""

import multiprocessing
import os
import resource
import sys
from math import isclose
from pathlib import Path
from statistics import geometric_mean

import numpy as np

from oomsym import cross_check, load, solve
from oomsym.diagrams import Chance, Decision
from oomsym.diagrams.generation import Parameters, random_diagram
from oomsym.elimination import plan
from tests.benchmarks.timing import ms, table, timed

EPSILON = 0.1
PATIENCE = 30  # seconds
PEER_MEMORY = 6 * 2**30
GENERATED = {
    "random-45": Parameters(40),
    "random-75": Parameters(70),
    "random-75-k3": Parameters(70, domain=3),
    "random-60-p3": Parameters(55, parents=3, arity=8),
    "random-100-p3": Parameters(95, parents=3, arity=8),
}


def in_pyagrum(diagram):
    """With only the natural arcs, which is its quickest set-up."""
    import pyagrum as gum

    model = gum.InfluenceDiagram()
    for node in diagram.nodes:
        variable = gum.LabelizedVariable(node.name, "", len(diagram.states(node.name)) or 1)
        adders = {Chance: model.addChanceNode, Decision: model.addDecisionNode}
        adders.get(type(node), model.addUtilityNode)(variable)
    for node in diagram.nodes:
        for parent in reversed(node.parents):  # its first parent is the fastest
            model.addArc(parent, node.name)
    for node in diagram.tabled:
        tensor = model.cpt(node.name) if isinstance(node, Chance) else model.utility(node.name)
        tensor.fillWith(diagram.rescaled(node.name))

    def run():
        inference = gum.ShaferShenoyLIMIDInference(model)
        inference.addNoForgettingAssumption(list(diagram.decisions))
        inference.makeInference()
        for decision in diagram.decisions:
            inference.optimalDecision(decision)
        return inference.MEU()["mean"]

    return run


def _measure(solver, diagram, pipe):
    if solver == "pyagrum":
        resource.setrlimit(resource.RLIMIT_AS, (PEER_MEMORY, PEER_MEMORY))
        run = in_pyagrum(diagram)
    else:
        model = diagram.abstract(EPSILON) if solver == "oom" else diagram

        def run():
            return solve(model).meu

    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    pipe.send("ready")
    try:
        meu, seconds = timed(run)
    except Exception as error:  # pyAgrum reports a lack of memory in several ways
        pipe.send(type(error).__name__)
        return
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    pipe.send((meu, seconds, grown / (2**20 if sys.platform == "darwin" else 2**10)))


def measure(solver, diagram):
    """In a process of its own: the MEU, seconds, and MiB of growth. Or why there is no answer."""
    ours, theirs = multiprocessing.Pipe()
    context = multiprocessing.get_context("forkserver")
    process = context.Process(target=_measure, args=(solver, diagram, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(PATIENCE) else f"over {PATIENCE} s"
    except EOFError:
        return "crashed"
    finally:
        process.kill()
        process.join()


def diagrams():
    if corpus := os.environ.get("OOMSYM_CORPUS"):
        yield from ((path.stem, load(path)) for path in sorted(Path(corpus).glob("uai/*.uai")))
    else:
        print("OOMSYM_CORPUS is not set, so only generated diagrams are timed.")
    for name, shape in GENERATED.items():
        yield name, random_diagram(shape, mixed=False, seed=1)


def run():
    rows, costs, ratios, close = [], [], {"numeric": [], "oom": []}, []
    for name, diagram in diagrams():
        peer, numeric, rough = (measure(s, diagram) for s in ("pyagrum", "numeric", "oom"))
        cells = plan(diagram).cells
        row = [name, f"{cells:,}", peer, ms(numeric[1]), ms(rough[1]), "", ""]
        if not isinstance(peer, str):
            row[2], row[5], row[6] = (
                ms(peer[1]),
                *(f"{peer[1] / t[1]:,.1f}" for t in (numeric, rough)),
            )
            if not isclose(peer[0], numeric[0], rel_tol=1e-9):
                if not cross_check(solve(diagram)):
                    sys.exit(f"{name}: the MEU is wrong")
                row[0] += " (the MEUs differ; ours is certified)"
            for solver, own in (("numeric", numeric), ("oom", rough)):
                ratios[solver] += [peer[1] / own[1]] * (peer[1] >= 0.1)
                close += [peer[1] / own[1]] * (peer[1] > 0.005)
        peaks = (f"{t[2]:,.0f}" if not isinstance(t, str) else "?" for t in (peer, numeric, rough))
        rows.append([*row, " / ".join(peaks)])
        if cells > 10**7:
            costs.append(
                [name, *_per_cell(cells, numeric[1], rough[1]), f"{numeric[1] / rough[1]:.1f}"]
            )
    header = ["diagram", "cells", "pyAgrum ms", "numeric ms", "OOM ms", "numeric ×", "OOM ×"]
    table("Beside pyAgrum", [*header, "peak MiB: pyAgrum / numeric / OOM"], rows)
    for solver, found in ratios.items():
        if found:
            mean = f"{geometric_mean(found):.0f} times, on {len(found)} diagrams"
            print(f"\nWhere pyAgrum takes 0.1 to {PATIENCE} s, {solver}: geometric mean {mean}")
    print(f"\nWhere pyAgrum takes over 5 ms, the least ratio is {min(close, default=0):.1f}")
    header = ["diagram", "numeric", "maximum on float64", "OOM", "maximum on int8", "OOM × numeric"]
    table("Nanoseconds a cell, beside one streaming pass", header, costs)


def _per_cell(cells, numeric, rough):
    for seconds, dtype in ((numeric, np.float64), (rough, np.int8)):
        yield f"{seconds / cells * 1e9:.2f}"
        yield f"{_streaming(cells, dtype) / cells * 1e9:.2f}"


def _streaming(cells, dtype):
    """One `numpy.maximum` pass over as many cells, through buffers too large for any cache."""
    piece = min(cells, 2**28 // np.dtype(dtype).itemsize)
    a, b = np.ones(piece, dtype), np.ones(piece, dtype)
    return timed(lambda: np.maximum(a, b, out=a))[1] * cells / piece
