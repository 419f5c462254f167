"""Our own CPU time per objective call, as a ratio to `differential_evolution`'s in the same run."""

import argparse
import time

import numpy as np
import scipy.optimize

import aco_adapters
from tests.benchmarks import functions, report

METHODS = ["araco", "raco", "acor", "acor_div", "gaco", "mcaco", "forager"]
DIMENSIONS = [10, 100, 1000]


class Spent(Exception):
    pass


def microseconds_per_call(name, function, dimension, calls, seed):
    """The time of a run through SciPy, less the objective's."""
    objective, box = functions.shifted(functions.CEC_2008[function][0], 5.0, dimension, seed)
    count, inside = 0, 0.0

    def f(x):
        nonlocal count, inside
        if count == calls:
            raise Spent
        count += 1
        began = time.perf_counter()
        value = float(objective(x))
        # A call that the scheduler interrupted must not count as a long one.
        inside += min(time.perf_counter() - began, 2e-4)
        return value

    began = time.process_time()
    try:
        if name == "differential_evolution":
            while True:
                scipy.optimize.differential_evolution(f, box, rng=seed, tol=0, polish=False)
        options = {"rng": seed, "maxfev": calls, "restarts": np.inf}
        method = getattr(aco_adapters, name)
        scipy.optimize.minimize(f, np.ones(dimension), method=method, bounds=box, options=options)
    except Spent:
        pass
    return 1e6 * (time.process_time() - began - inside) / count


def main(arguments):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=METHODS)
    parser.add_argument("--dimensions", type=int, nargs="+", default=DIMENSIONS)
    parser.add_argument("--function", choices=functions.CEC_2008, default="rastrigin")
    parser.add_argument("--repeats", type=int, default=9, help="seeds, of which the median")
    options = parser.parse_args(arguments)
    names = ["differential_evolution", *options.methods]
    times = {name: [] for name in names}
    for dimension in options.dimensions:
        calls = max(20_000, 40 * dimension)
        runs = [
            [
                microseconds_per_call(name, options.function, dimension, calls, seed)
                for name in names
            ]
            for seed in range(options.repeats)
        ]
        for name, median in zip(names, np.median(runs, axis=0), strict=True):
            times[name].append(median)
    peer = times["differential_evolution"]
    rows = [
        [
            f"`{name}`",
            *(f"{t:.0f} µs ({t / p:.2f})" for t, p in zip(times[name], peer, strict=True)),
        ]
        for name in names
    ]
    text = report.table(["Method", *(f"{d}-D" for d in options.dimensions)], rows)
    if (options.methods, options.dimensions, options.function) == (
        METHODS,
        DIMENSIONS,
        "rastrigin",
    ):
        report.publish("overhead", text)
    else:
        print(text)
