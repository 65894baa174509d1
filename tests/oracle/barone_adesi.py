"""Writes Barone-Adesi reference cases: python3 barone_adesi.py > FILE.

Kou's come from the paper's formulas over Fourier-inverted probabilities, with calls worked directly and not by duality.
The classical ones come from QuantLib.
"""

import json
from collections.abc import Callable
from typing import Any

import numpy as np
import QuantLib as ql
from models import base_cgf, mgf
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import norm

Case = dict[str, Any]
NODES, WEIGHTS = np.polynomial.legendre.leggauss(32)
FREQUENCIES = (np.arange(1, 160, 2)[:, None] + NODES).ravel()


def legs(case: Case) -> Callable[[float], tuple[float, float]]:
    """The present values of the strike and of the stock where the option is exercised, as a function of the spot."""
    sign, time, u = (1 if case["type"] == "call" else -1), case["expiry"], FREQUENCIES
    cash, share = (np.tile(WEIGHTS, 80) * mgf(case, order + 1j * u) / (np.pi * u) for order in (0, 1))

    def at(spot: float) -> tuple[float, float]:
        strike, stock = case["strike"] * np.exp(-case["rate"] * time), spot * np.exp(-case["yield"] * time)
        wave = np.exp(1j * u * np.log(stock / strike))
        return strike * (0.5 + sign * (cash @ wave).imag), stock * (0.5 + sign * (share @ wave).imag)

    return at


def approximation(case: Case) -> tuple[Callable[[float], float], float]:
    """BA_L as a function of the spot, and its exercise boundary."""
    sign, strike, rate, at = (1 if case["type"] == "call" else -1), case["strike"], case["rate"], legs(case)
    pole = case["base"]["rate_up" if sign > 0 else "rate_down"]

    def excess(beta: float) -> float:
        growth = base_cgf(case["base"], sign * beta, 1.0) + sign * beta * (rate - case["yield"])
        return float(growth + rate / np.expm1(-rate * case["expiry"]))

    b1, b2 = brentq(excess, 1e-9, pole - 1e-9), brentq(excess, pole + 1e-9, 1e5)
    c1, c2 = b1 * b2 * (pole - sign), pole * (b1 - sign) * (b2 - sign)
    edge = brentq(lambda s: c1 * (strike - at(s)[0]) - c2 * (s - at(s)[1]), strike, strike * 8.0**sign)
    slope = edge - at(edge)[1]
    gain = sign * (slope - strike + at(edge)[0])

    def value(spot: float) -> float:
        if sign * (spot - edge) >= 0:
            return float(sign * (spot - strike))
        powers = (b2 * gain - slope) * (spot / edge) ** (sign * b1) + (slope - b1 * gain) * (spot / edge) ** (sign * b2)
        return float(sign * (at(spot)[1] - at(spot)[0]) + powers / (b2 - b1))

    return value, edge


def unshifted_density(jump: Case, z: float) -> float:
    if jump["kind"] == "mixture":
        return float(np.dot(jump["weights"], norm.pdf(z, jump["means"], jump["sigmas"])))
    weight, rate = (jump["p_up"], jump["rate_up"]) if z > 0 else (1 - jump["p_up"], jump["rate_down"])
    return float(weight * rate * np.exp(-rate * abs(z)))


def imminent(case: Case) -> float:
    """BA_H."""
    value, edge = approximation(case | {"events": []})

    def mean(function: Callable[[float], float], corner: float) -> float:
        area = quad(lambda z: function(z) * unshifted_density(case["jump"], z), -2, 2, points=[0, corner], epsrel=1e-11)
        return float(area[0])

    start = case["spot"] / mean(np.exp, 0.1)
    return mean(lambda z: value(start * np.exp(z)), np.log(edge / start))


def classical(case: Case) -> float:
    today, days = ql.Settings.instance().evaluationDate, ql.Actual360()
    curves = [ql.YieldTermStructureHandle(ql.FlatForward(today, case[key], days)) for key in ("yield", "rate")]
    surface = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), case["base"]["sigma"], days))
    process = ql.BlackScholesMertonProcess(ql.QuoteHandle(ql.SimpleQuote(case["spot"])), *curves, surface)
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if case["type"] == "call" else ql.Option.Put, case["strike"])
    option = ql.VanillaOption(payoff, ql.AmericanExercise(today, today + round(360 * case["expiry"])))
    option.setPricingEngine(ql.BaroneAdesiWhaleyApproximationEngine(process))
    return float(option.NPV())


def show(about: str, case: Case, expected: float, tolerance: float) -> None:
    whole = case | {"exercise": "american", "method": "barone-adesi"}
    print(json.dumps({"about": about, "case": whole, "expected": round(expected, 10), "tolerance": tolerance}))


KOU = {"kind": "kou", "sigma": 0.2, "intensity": 8, "p_up": 0.35, "rate_up": 30, "rate_down": 18}
JUMPS = [
    {"kind": "double-exponential", "p_up": 0.6, "rate_up": 20, "rate_down": 16},
    {"kind": "mixture", "weights": [0.7, 0.3], "means": [0.04, -0.08], "sigmas": [0.02, 0.05]},
]
for side, rate, paid in [("put", 0.06, 0.0), ("put", 0.05, 0.03), ("call", 0.02, 0.07), ("call", 0.05, 0.04)]:
    for strike in (80, 100, 120):
        terms: Case = {"spot": 100, "strike": strike, "expiry": 0.5, "rate": rate, "yield": paid, "type": side}
        flat = {"base": {"kind": "black-scholes", "sigma": 0.3}} | terms
        show("QuantLib, whose boundary is solved to 1e-6 of the strike", flat, classical(flat), 2e-6)
        for law in JUMPS:
            late = {"base": KOU, "jump": law, "events": [0.5]} | terms
            show("BA_L", late, approximation(late)[0](100), 2e-8)
            show("BA_H", late | {"events": [0]}, imminent(late), 2e-8)
