"""Writes the American prices that the flat pricer's tests compare with: python3 flat_american.py > FILE.

Each is QuantLib's fixed-point engine, far beyond its presets, at a spot of 100. A case is kept only if two
resolutions agree to 1e-6, because that engine's iteration does not always converge.
"""

import itertools
import json
import math
import random
from collections.abc import Iterator

import QuantLib as ql

TODAY = ql.Date(2, 1, 2024)
YEAR = ql.Actual365Fixed()
SCHEMES = [ql.QdFpLegendreScheme(48, 24, 32, 128), ql.QdFpLegendreScheme(64, 32, 48, 256)]

# Whether it is a call, strike, days, rate, yield, volatility.
Case = tuple[bool, float, int, float, float, float]


def price(case: Case, scheme: ql.QdFpLegendreScheme) -> float:
    is_call, strike, days, rate, dividend_yield, sigma = case
    curves = [ql.YieldTermStructureHandle(ql.FlatForward(TODAY, level, YEAR)) for level in (dividend_yield, rate)]
    volatility = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), sigma, YEAR))
    process = ql.BlackScholesMertonProcess(ql.QuoteHandle(ql.SimpleQuote(100)), *curves, volatility)
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if is_call else ql.Option.Put, strike)
    option = ql.VanillaOption(payoff, ql.AmericanExercise(TODAY, TODAY + days))
    option.setPricingEngine(ql.QdFpAmericanEngine(process, scheme, ql.QdFpAmericanEngine.FP_B))
    return float(option.NPV())


def cases() -> Iterator[Case]:
    for strike, days, sigma in itertools.product((80.0, 100.0, 120.0), (7, 91, 730), (0.2, 0.6)):
        yield False, strike, days, 0.05, 0.0, sigma
    draw = random.Random(1)
    for _ in range(240):
        days, sigma = round(3650 ** draw.uniform(0.1, 1)), round(0.05 * 30 ** draw.random(), 3)
        strike = round(100 * math.exp(draw.uniform(-1.5, 1.5) * min(0.5, sigma * math.sqrt(days / 365))), 2)
        rate = round(draw.uniform(0.001, 0.15), 4)
        other = round(draw.choice([0, draw.uniform(-0.1, 0.4), rate * draw.uniform(0.9, 1.2)]), 4)
        yield (
            (True, strike, days, other, rate, sigma)
            if draw.random() < 0.5
            else (False, strike, days, rate, other, sigma)
        )


def main() -> None:
    ql.Settings.instance().evaluationDate = TODAY
    rows = []
    for case in cases():
        rough, fine = (price(case, scheme) for scheme in SCHEMES)
        if abs(rough - fine) < 1e-6:
            rows.append(json.dumps([*case, round(fine, 10)]))
    print("[\n" + ",\n".join(rows) + "\n]")


if __name__ == "__main__":
    main()
