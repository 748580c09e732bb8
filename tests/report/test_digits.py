"""The fast way of writing numbers, against Python's own."""

import re

import numpy as np
import pytest

from shockeq.report.formats import digits

EDGES = [
    *(0.0, 1.0, 0.5, 100.0, 1200.0, 0.1, 1e-4, 1e-5, 101325.0, 10.01, 5e-324, 1.7e308),
    *(1e11, 1e12, 123456789012.0, 999999999999.4, 999999999999.6, 9.9999999999996e-5),
]


def number_rows(values, *signs):
    return [bytes(row).decode() for row in digits.number_rows(values, *signs)]


def pythons(values):
    return [";".join(f"{x + 0.0:.12g}" for x in row) for row in values.tolist()]


def test_edges():
    values = np.array([EDGES, np.negative(EDGES)])
    assert number_rows(values, ";") == pythons(values)


@pytest.mark.parametrize(
    "factor", [1, 1 - 2e-16, 1 + 3e-16, 1 - 3e-12, 1 - 8e-13, 1 - 2e-13]
)
def test_around_each_power_of_ten(factor):
    values = factor * 10.0 ** np.arange(-300, 301)[:, None]
    assert number_rows(values, ";") == pythons(values)


def test_numbers_of_up_to_twelve_digits_are_written_exactly():
    rng = np.random.default_rng(0)
    whole = rng.integers(-(10**12), 10**12, 30_000) // 10 ** rng.integers(0, 12, 30_000)
    powers = np.append(rng.integers(-300, 290, 15_000), rng.integers(-18, 6, 15_000))
    numbers = [float(f"{d}e{p}") for d, p in zip(whole, powers, strict=True)]
    values = np.reshape(numbers, (-1, 3))
    assert number_rows(values, ";") == pythons(values)


def test_any_number_is_rounded_to_twelve_digits():
    values = 10 ** np.random.default_rng(1).uniform(-280, 280, (30_000, 1))
    written = np.array(number_rows(values, ";"), dtype=float)
    last_place = 10 ** (np.floor(np.log10(values[:, 0])) - 11)
    assert (np.abs(written - values[:, 0]) < 0.501 * last_place).all()


def test_what_is_not_finite_is_empty():
    assert number_rows(np.array([[np.nan, 2, -np.inf]]), ",") == [",2,"]


@pytest.mark.parametrize("in_order", [True, False])
def test_each_kind_of_number_beside_each_other(in_order, monkeypatch):
    assert digits._assigns_in_order()
    monkeypatch.setattr(digits, "_assigns_in_order", lambda: in_order)
    sizes = [
        *EDGES,
        np.nan,
        np.inf,
        0.0123456789012,
        1.23456789012e-4,
        1.23456789012e-300,
    ]
    sizes += [1.23456789012e-200, 1.5e-200, 1.23456789012e300, 1e290]
    kinds = [*sizes, *np.negative(sizes)]
    pairs = np.array([(a, b) for a in kinds for b in kinds])
    expected = [re.sub("nan|-?inf", "", row) for row in pythons(pairs)]
    assert number_rows(pairs, ";") == expected
    assert number_rows(pairs, ";", ",") == [row.replace(".", ",") for row in expected]


def test_a_row_wider_than_a_block():
    values = -(np.arange(2.0 * digits._AT_ONCE + 2).reshape(2, -1) + 1) / 1024
    assert number_rows(values, ";") == pythons(values)
