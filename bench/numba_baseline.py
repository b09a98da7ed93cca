"""The experiment of `backtest run --paths N`, compiled by Numba for all cores.

Usage: numba_baseline.py PATHS

A call at the money is written for 7 steps of unit-variance Student-t changes with
3 degrees of freedom, and hedged in three ways. The seconds that are printed leave
out Python's start, the imports and compiling.
"""
import math
import sys
import time

import numba
import numpy as np

STEPS = 7
LEVEL = 0.95
NAMES = ("student-t", "gaussian", "unhedged")
# Hedges are tabulated at 2 * HALF + 1 even values of x / (BEND + |x|), for every moneyness x.
HALF = 1024
BEND = 3.0


def least_variance_hedge(x, left):
    """The CDF whose characteristic function is (1 + |k|)^(left - 1) exp(-left |k|)."""
    angle = np.arctan2(x, left)
    radius = np.hypot(x, left)
    series = sum(
        math.comb(left - 1, j) * math.factorial(j - 1) * np.sin(j * angle) * radius**-j
        for j in range(1, left)
    )
    return 0.5 + (angle + series) / math.pi


def gaussian_hedge(x, left):
    return np.array([math.erfc(-v / math.sqrt(2 * left)) / 2 for v in x])


def tabulate():
    """Per step and node: the two hedges, then their changes up to the next node."""
    squeezed = np.arange(-HALF, HALF + 1) / HALF
    x = BEND * squeezed / np.maximum(1 - np.abs(squeezed), 1e-15)
    table = np.zeros((STEPS, x.size, 4))
    for step in range(STEPS):
        table[step, :, 0] = least_variance_hedge(x, STEPS - step)
        table[step, :, 1] = gaussian_hedge(x, STEPS - step)
    table[:, :-1, 2:] = np.diff(table[:, :, :2], axis=1)
    return table


@numba.njit(parallel=True, fastmath=True, error_model="numpy")
def simulate(table, cost):
    unit_variance = 1 / math.sqrt(3)
    for path in numba.prange(cost.shape[1]):
        moneyness, student_gain, gaussian_gain = 0.0, 0.0, 0.0
        for step in range(STEPS):
            place = HALF + HALF * moneyness / (BEND + abs(moneyness))
            node = int(place)
            beyond = place - node
            change = unit_variance * np.random.standard_t(3.0)
            student_gain += change * (table[step, node, 0] + beyond * table[step, node, 2])
            gaussian_gain += change * (table[step, node, 1] + beyond * table[step, node, 3])
            moneyness += change
        owed = moneyness if moneyness > 0 else 0.0
        cost[0, path] = owed - student_gain
        cost[1, path] = owed - gaussian_gain
        cost[2, path] = owed


def describe(name, cost):
    """Reorders cost. Losses are measured from the mean cost, which is the fair premium."""
    premium = cost.mean()
    deviation = math.sqrt(np.einsum("i,i", cost, cost) / cost.size - premium**2)
    rank = int(LEVEL * cost.size)
    cost.partition(rank)
    var, es = cost[rank] - premium, cost[rank:].mean() - premium
    print(f"{name:10} premium {premium:.4f}  deviation {deviation:.4f}  VaR {var:.4f}  ES {es:.4f}")


def main(paths):
    simulate(tabulate(), np.empty((len(NAMES), 2)))  # compiles it
    began = time.perf_counter()
    cost = np.empty((len(NAMES), paths))
    simulate(tabulate(), cost)
    for name, row in zip(NAMES, cost):
        describe(name, row)
    print(f"seconds {time.perf_counter() - began:.3f}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(int(float(sys.argv[1])))
