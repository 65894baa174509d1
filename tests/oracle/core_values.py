"""Writes the high-precision values that ea-core's tests compare with: python3 core_values.py > FILE."""

import json
import random

import mpmath as mp
from models import base_cgf, jump_mgf

mp.mp.dps = 40
random.seed(1)

BASES = [
    {"kind": "black-scholes", "sigma": 0.3},
    {"kind": "kou", "sigma": 0.2, "intensity": 30, "p_up": 0.4, "rate_up": 25, "rate_down": 20},
    {"kind": "heston", "kappa": 4.04, "theta": 0.05, "xi": 1.01, "rho": -0.55, "v0": 0.03},
    {"kind": "heston", "kappa": 0.1, "theta": 0.04, "xi": 2, "rho": 0.7, "v0": 0.09},
    {"kind": "heston", "kappa": 0.02, "theta": 0.04, "xi": 5e-7, "rho": -0.3, "v0": 0.09},
    {"kind": "merton", "sigma": 0.15, "intensity": 3, "jump_mean": -0.1, "jump_sigma": 0.05},
    {"kind": "variance-gamma", "sigma": 0.12, "theta": -0.14, "nu": 0.2},
    {"kind": "cgmy", "c": 1, "g": 5, "m": 7, "y": 0.25},
    {"kind": "cgmy", "c": 0.1, "g": 5, "m": 7, "y": 1.5},
]
JUMPS = [
    {"kind": "gaussian", "sigma": 0.06},
    {"kind": "double-exponential", "p_up": 0.3, "rate_up": 15, "rate_down": 12},
    {"kind": "mixture", "weights": [0.5, 0.25, 0.25], "means": [0.05, -0.06, 0], "sigmas": [0.02, 0.04, 0.1]},
]
POINTS = [mp.mpc(0.5, 0.3), mp.mpc(0, 11), mp.mpc(1, -4), mp.mpc(0.5, 47)]


def exact(law):
    return {key: value if isinstance(value, str | list) else mp.mpf(value) for key, value in law.items()}


def pair(z):
    return [float(z.real), float(z.imag)]


def show(name, rows):
    return f'"{name}": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]"


normal = [random.uniform(-37.5, 8) for _ in range(150)] + [random.uniform(-3, 3) for _ in range(150)]
scaled = [random.uniform(-20, 30) for _ in range(40)] + [1e3, 1e8]
bases = [[b, t, pair(s), pair(base_cgf(exact(b), s, mp.mpf(t), mp))] for b in BASES for t in (0.01, 2) for s in POINTS]
jumps = [[jump, pair(s), pair(jump_mgf(exact(jump), s, mp))] for jump in JUMPS for s in POINTS]
tables = [
    show("normal_cdf", [[x, float(mp.ncdf(x))] for x in normal]),
    show("erfcx", [[x, float(mp.erfc(x) * mp.exp(mp.mpf(x) ** 2))] for x in scaled]),
    show("base_cumulant", bases),
    show("jump_transform", jumps),
]
print("{" + ",\n".join(tables) + "}")
