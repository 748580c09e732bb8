"""Cold argon, which in the ideal model is a perfect gas, and the closed forms of one."""

import numpy as np

import shockeq

ARGON = shockeq.Mixture("Ar")
GAMMA = 5 / 3
R = 8.31446261815324 / ARGON.molar_mass


def sound(T):
    return np.sqrt(GAMMA * R * T)


def warming(mach):
    """The total temperature over the static one."""
    return 1 + mach**2 / 3


def area(mach):
    """Over that of the throat."""
    return (0.75 * warming(mach)) ** 2 / mach


def shock_pressure(mach):
    return (5 * mach**2 - 1) / 4


def rayleigh(mach):
    """The Pitot pressure over the static one."""
    return (4 * mach**2 / 3) ** 2.5 / shock_pressure(mach) ** 1.5
