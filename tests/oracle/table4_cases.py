"""Writes the time-stepping columns of the paper's Table 4 to more digits: python3 table4_cases.py > FILE."""

import json

import american

SETS = [(0.2, 252, 300, 30), (0.07, 200, 350, 25)]

for sigma, intensity, daily, event in SETS:
    for when in (0.25 - 2 / 252, 0.125, 3 / 252):
        for strike in range(80, 121, 5):
            sides = {"p_up": 0.5, "rate_up": daily, "rate_down": daily}
            case = {
                "base": {"kind": "kou", "sigma": sigma, "intensity": intensity, **sides},
                "jump": {"kind": "double-exponential", "p_up": 0.5, "rate_up": event, "rate_down": event},
                "events": [when],
                "spot": 100,
                "strike": strike,
                "expiry": 0.25,
                "rate": 0.02,
                "type": "put",
                "exercise": "american",
            }
            price, doubt = american.price(case, steps=32, half_width=2.0)
            assert doubt < 1e-4, (case, doubt)
            about = "Table 4 to more digits"
            print(json.dumps({"about": about, "case": case, "expected": round(price, 6), "tolerance": 2e-4}))
