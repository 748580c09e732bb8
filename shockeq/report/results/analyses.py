"""The sheets of the analyses: populations, sensitivities, boundaries and comparisons."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.constants import WAVENUMBER
from shockeq.core.quantities import AS_GIVEN, FUEL_RATIOS
from shockeq.equilibrium.state import State, matters_in
from shockeq.report.results.layout import Layout
from shockeq.report.results.state import property_columns
from shockeq.report.sheets import (
    Column,
    Extreme,
    Section,
    Sheet,
    quantity_column,
    text_column,
)
from shockeq.report.statuses import joined_status, status_column

# A command imports only its own analysis.
if TYPE_CHECKING:
    from shockeq.analysis.boundaries import Boundaries
    from shockeq.analysis.populations import Populations
    from shockeq.analysis.sensitivity import Sensitivity

_SMALLEST_IN_A_TABLE = 1e-3

BOUNDARIES_LEGEND = (
    "T_L0 ends dissociation, and T_Ln the nth ionization. A limit that this gas does "
    "not have is empty."
)


def levels_sheet(
    layout: Layout,
    gas: Mapping[str, Column],
    results: Sequence[Populations],
    shown: int,
) -> Sheet:
    """Return the levels of some species at each point of a `gas`, which is given by label.

    A terminal shows so many of the lowest of each, but none that the plasma has dissolved.
    """

    def joined(name: str) -> Any:
        return np.concatenate([getattr(one, name) for one in results], axis=-1)

    count, sizes = len(gas["T"].values), [len(one.level) for one in results]
    points, levels = np.divmod(np.arange(count * sum(sizes)), sum(sizes))
    inputs = {label: column.part(points) for label, column in gas.items()}
    species = [one.species for one in results]
    names = [
        text_column("species", np.array(species, object).repeat(sizes)[levels]),
        text_column("level", joined("level").astype(object)[levels]),
        Column("v", joined("v")[levels], "v", digits=AS_GIVEN),
        Column("J", joined("J")[levels], "J", digits=AS_GIVEN),
    ]
    fraction = joined("fraction").ravel()
    numbers = [
        Column("g", joined("g")[levels], "g", digits=AS_GIVEN),
        Column("E_cm1", joined("E")[levels] / WAVENUMBER, "E", "1/cm", digits=6),
        Column("fraction", fraction, "fraction", digits=3),
        Column("n_m3", joined("n").ravel(), "n", "1/m3", digits=3),
    ]
    if results[0].column is not None:
        values = joined("column").ravel()
        numbers.append(Column("column_m2", values, "column", "1/m2", digits=3))
    varied, fixed = layout.split_inputs(inputs)
    if "T" not in layout.inputs:
        varied.append(inputs["T"])
    keys = [c for c in names[len(results) == 1 :] if c.is_text or c.has_values]
    ranks = np.concatenate([one.E.argsort(kind="stable").argsort() for one in results])
    hidden = np.count_nonzero(ranks >= shown)
    left_out = f"{hidden} higher levels (see --min-energy)" * bool(hidden)
    whose = ", ".join(compress(species, sizes))
    caption = f"Levels of {whose}" + f" at {fixed}" * bool(fixed)
    filed = [*layout.leading(inputs), *names, *numbers]
    sections = [Section(filed, numbers, caption, left_out)]
    status = np.column_stack([*map(status_column, results)]).repeat(sizes, 1).ravel()
    rank = ranks[levels]
    rows = np.flatnonzero((rank < shown) & ((fraction != 0) | (rank == 0)))
    return Sheet(layout.title, varied + keys, sections, status, on_screen=rows)


def sensitivity_sheet(
    layout: Layout, result: Sensitivity, T: Floats, p: Floats
) -> Sheet:
    """Return a row for each species at each T (K) and p (Pa), the largest effect first."""
    order = np.argsort(-np.abs(result.dlnx_dlnQ), axis=1, kind="stable")
    points = np.arange(len(T)).repeat(order.shape[1])
    at = points, order.ravel()
    by_q, by_heat = result.dlnx_dlnQ[at], result.dlnx_dH0[at]
    names = np.array(result.species, dtype=object)[order.ravel()]
    rows = ~(np.abs(by_q) < _SMALLEST_IN_A_TABLE)
    rows[:: order.shape[1]] = True
    inputs = layout.feed_columns(points) | {
        name: quantity_column(name, values[points], layout.p_unit)
        for name, values in {"T": T, "p": p}.items()
    }
    columns = [
        text_column("species", names),
        Column("dlnx_dlnQ", by_q, "dlnx/dlnQ"),
        Column("dlnx_dH0_mol_kJ", 1000 * by_heat, "dlnx/dH0", "mol/kJ"),
    ]
    hidden = np.count_nonzero(~rows)
    left_out = f"{hidden} rows below {_SMALLEST_IN_A_TABLE:g}" * bool(hidden)
    caption = f"The mole fraction x of {result.of}"
    sections = [Section(layout.leading(inputs) + columns, columns, caption, left_out)]
    keys, status = layout.keys(inputs), status_column(result)[points]
    return Sheet(layout.title, keys, sections, status, on_screen=np.flatnonzero(rows))


def boundaries_sheet(layout: Layout, result: Boundaries) -> Sheet:
    """Return a row for each pressure."""
    key = quantity_column("p", result.p, layout.p_unit).as_input
    limits = [quantity_column("T", T, tag=f"_L{n}") for n, T in enumerate(result.T.T)]
    sections, status = [Section([key, *limits], limits)], status_column(result)
    return Sheet(layout.title, [key], sections, status, BOUNDARIES_LEGEND)


def comparison_sheet(layout: Layout, base: State, varied: State, change: str) -> Sheet:
    """Return the ratios of the `varied` amounts to the `base` ones, and the worst ratios.

    `change` says in words what was varied.
    """
    amounts = layout.amounts
    names = np.array(amounts.names, dtype=object)
    old, new = (
        np.array([column.values for column in amounts.columns(state)], dtype=float)
        for state in (base, varied)
    )
    ratios = (new / np.where(old > 0, old, np.nan)).reshape(len(names), len(base.T))
    columns = [
        Column(f"ratio_{name}", values, name, digits=5)
        for name, values in zip(names, ratios, strict=True)
    ]
    properties = layout.feed_columns() | property_columns(base, layout.p_unit)

    places = [base.species.index(name) for name in names]
    counted = (matters_in(base) | matters_in(varied))[:, places].T
    subjects = {"Worst": counted | amounts.chosen}
    if not amounts.chosen:
        subjects["Worst for the electrons"] = names[:, None] == "e-"
    extremes = {
        subject: worst
        for subject, among in subjects.items()
        if (worst := _worst(np.where(among, ratios, np.nan), amounts.names, properties))
    }
    plain = amounts.section(base, columns)
    caption = f"{plain.caption} with {change}, over the base case"
    sections = [Section(layout.leading(properties)), plain._replace(caption=caption)]
    status = joined_status(status_column(base), status_column(varied))
    keys = layout.keys(properties)
    return Sheet(layout.title, keys, sections, status, extremes=extremes)


def _worst(
    ratios: Floats, names: list[str], properties: dict[str, Column]
) -> Extreme | None:
    """Return the ratio that is farthest from 1, of `ratios` by species and by point."""
    with np.errstate(divide="ignore"):
        distance = np.nan_to_num(np.abs(np.log(ratios)), nan=-1.0)
    if distance.max(initial=-1) < 0:
        return None
    row, point = np.unravel_index(distance.argmax(), distance.shape)
    T, p = properties["T"], properties["p"]
    ratio = [properties[name] for name in FUEL_RATIOS if name in properties]
    feed = "".join(f", with {one.label} {one.values[point]:.6g}" for one in ratio)
    return Extreme(
        float(distance[row, point]),
        f"{names[row]} has a ratio of {ratios[row, point]:.5g}, at "
        f"{T.values[point]:.6g} K and {p.values[point]:.6g} {p.unit}{feed}",
    )
