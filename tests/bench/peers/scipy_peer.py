"""The benchmark problems `square` and `long` in SciPy, as a careful user would write them.

D^(1/2) u = Laplace u + f with u = (1 + sqrt t) * product of sin(pi x), by linear elements and Alikhanov's scheme on
t_n = (n/N)^4. Matrices and load are assembled once, the history is one BLAS product, and each step is one factorisation.

usage: scipy_peer.py DIMENSION CELLS STEPS
"""
import json
import sys
import time
from math import gamma, pi

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dptsv
from scipy.sparse.linalg import splu

ORDER = 0.5
NEW_SHARE = 1 - ORDER / 2


def increment_weights(times, lengths, collocation):
    """The weights of the increments of all steps so far; the last belongs to the step being taken."""
    old = lengths[:-1]
    distance = collocation - times[: len(old)] - old / 2
    spread = old / (2 * distance)
    kernel = distance**-ORDER / gamma(1 - ORDER)
    # The kernel's mean and first moment on each old step: by series where the step is short, else in closed form.
    squared = spread * spread
    series = np.cumprod([(ORDER + m) / (m + 1) for m in range(5)])
    mean = 1 + squared * (series[1] / 3 + squared * series[3] / 5)
    moment = spread * (series[0] / 3 + squared * (series[2] / 5 + squared * series[4] / 7))
    near = np.nonzero(spread > 0.01)[0]
    x = spread[near]
    first, second = (((1 + x) ** p - (1 - x) ** p) / p for p in (1 - ORDER, 2 - ORDER))
    mean[near], moment[near] = first / (2 * x), (first - second) / (2 * x * x)
    curvature = kernel * moment * old / (old + lengths[1:])
    weights = np.append(kernel * mean - curvature, (NEW_SHARE * lengths[-1]) ** (1 - ORDER) / gamma(2 - ORDER) / lengths[-1])
    weights[1:] += curvature * old / lengths[1:]
    return weights


def interval_problem(cells):
    inner = np.ones(cells - 1)
    mass = sparse.diags([inner[1:], 4 * inner, inner[1:]], [-1, 0, 1], format="csr") / (6 * cells)
    stiffness = sparse.diags([-inner[1:], 2 * inner, -inner[1:]], [-1, 0, 1], format="csr") * cells
    bands = [(mass.diagonal(k), NEW_SHARE * stiffness.diagonal(k)) for k in (0, 1)]

    def solve(weight, load):
        return dptsv(*(weight * of_mass + of_stiffness for of_mass, of_stiffness in bands), load)[2]

    return mass, stiffness, np.sin(pi * np.arange(1, cells) / cells), solve


def square_problem(cells):
    unit, shift = sparse.identity(cells - 1), sparse.eye(cells - 1, k=1)
    edges = sparse.kron(unit + shift, unit + shift)
    mass = ((edges + edges.T + 4 * sparse.kron(unit, unit)) / (12 * cells**2)).tocsc()
    stiffness = sparse.kronsum(*[2 * unit - shift - shift.T] * 2, format="csc")
    profile = np.sin(pi * np.arange(1, cells) / cells)

    def solve(weight, load):
        options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
        return splu(weight * mass + NEW_SHARE * stiffness, **options).solve(load)

    return mass, stiffness, np.outer(profile, profile).ravel(), solve


def center_value(dimension, cells, steps):
    mass, stiffness, state, solve = (interval_problem if dimension == 1 else square_problem)(cells)
    load = mass @ state
    times = np.linspace(0, 1, steps + 1) ** 4
    lengths = np.diff(times)
    increments = np.empty((steps, state.size))
    for step in range(steps):
        collocation = times[step] + NEW_SHARE * lengths[step]
        weights = increment_weights(times, lengths[: step + 1], collocation)
        strength = gamma(1 + ORDER) + dimension * pi**2 * (1 + collocation**ORDER)
        memory = mass @ (weights[:-1] @ increments[:step])
        increments[step] = solve(weights[-1], strength * load - stiffness @ state - memory)
        state += increments[step]
    return state[state.size // 2]


started = time.perf_counter()
center = center_value(*map(int, sys.argv[1:]))
print(json.dumps({"seconds": time.perf_counter() - started, "error": abs(center - 2)}))
