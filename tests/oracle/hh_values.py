"""Writes the values of ln Hh and I that ea-core's tests compare with: python3 hh_values.py > FILE.

Hh is its defining integral. I is the paper's closed form, with enough digits to outlast its cancellation.
"""

import json
import random

import mpmath as mp

random.seed(1)


def hh(order: int, x: mp.mpf) -> mp.mpf:
    if order < 1:
        return mp.exp(-x * x / 2) if order else mp.sqrt(2 * mp.pi) * mp.ncdf(-x)
    peak = (mp.sqrt(x * x + 4 * order) - x) / 2
    width = 1 / mp.sqrt(1 + order / peak**2)
    edges = [0] + [edge for step in (-30, -10, -3, 0, 3, 10, 30, 100) if (edge := peak + step * width) > 0]
    area = mp.quad(lambda u: (u / peak) ** order * mp.exp(((peak + x) ** 2 - (u + x) ** 2) / 2), edges)
    return area * peak**order * mp.exp(-((peak + x) ** 2) / 2) / mp.factorial(order)


def integral(order: int, *arguments: float) -> mp.mpf:
    k, alpha, beta, delta = map(mp.mpf, arguments)
    y, a, sign = beta * k - delta, alpha / beta, mp.sign(beta)
    values = [mp.exp(-y * y / 2), mp.sqrt(2 * mp.pi) * mp.ncdf(-y)]
    for n in range(1, order + 1):
        values.append((values[-2] - y * values[-1]) / n)
    first = mp.sqrt(2 * mp.pi) / abs(beta) * mp.exp(a * delta + a * a / 2) * mp.ncdf(sign * (a - y))
    return first / a ** (order + 1) - mp.exp(alpha * k) / alpha * sum(
        values[i + 1] / a ** (order - i) for i in range(order + 1)
    )


def settled_integral(order: int, *arguments: float) -> mp.mpf:
    digits, last = 40, mp.mpf(0)
    while True:
        with mp.workdps(digits):
            value = integral(order, *arguments)
        if abs(value - last) < 1e-20 * value:
            return value
        digits, last = 2 * digits, value


def signed(low: float, high: float) -> float:
    return float(f"{random.choice([-1, 1]) * 10 ** random.uniform(low, high):.3g}")


def hh_rows() -> list[list[float]]:
    points = (-300, -30, -2, 0, 0.02, 0.07, 0.3, 1, 2.4, 2.6, 9, 35)
    with mp.workdps(40):
        orders = (-1, 0, 1, 2, 7, 60, 1000, 10_000)
        return [[n, x, float(mp.log(hh(n, mp.mpf(x))))] for n in orders for x in points]


def integral_rows() -> list[list[float]]:
    rows: list[list[float]] = []
    while len(rows) < 150:
        order = random.choice([-1, 0, 1, 3, 10, 40, 150, 600])
        k, alpha, beta, delta = signed(-2, 0.5), signed(-2, 2.5), signed(-1, 1.7), signed(-1, 2.3)
        if beta < 0 < alpha or abs(beta * k - delta) > 300:
            continue
        value = settled_integral(order, k, alpha, beta, delta)
        if 1e-290 < value < 1e290:
            rows.append([order, k, alpha, beta, delta, float(value)])
    return rows


tables = {"ln_hh": hh_rows(), "integral": integral_rows()}
lists = [f'"{name}": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]" for name, rows in tables.items()]
print("{" + ",\n".join(lists) + "}")
