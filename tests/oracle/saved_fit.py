"""Prices European puts from the format 1 fixture, with none of the project's code: python3 saved_fit.py."""

import json
import math
from datetime import date
from pathlib import Path

import european
import numpy as np

fit = json.loads((Path(__file__).parent.parent / "fixtures" / "fit-format-1.json").read_text())
today = date.fromisoformat(fit["as_of"][:10])
for row, strike in zip(fit["expiries"][::3], (190.0, 200.0), strict=True):
    expiry = date.fromisoformat(row["expiry"])
    # The quotes are at a close, one announcement comes before these expiries, and no holiday does.
    time = int(np.busday_count(today, expiry)) / 252
    terms = {"spot": row["forward"], "rate": 0, "strike": strike, "expiry": time, "type": "put", "events": [0]}
    discount = math.exp(-fit["inputs"]["rate"] * (expiry - today).days / 365)
    print(f'("{expiry}", {strike}, {discount * european.price({**fit["model"], **terms})[0]:.10f}),')
