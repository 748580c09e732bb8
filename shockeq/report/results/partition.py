"""The sheet of partition functions, with models and cut-offs side by side."""

from itertools import product
from typing import Any

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.library.records import Species
from shockeq.report.sheets import (
    Column,
    Section,
    Sheet,
    quantity_column,
    section,
    text_column,
)
from shockeq.thermo.partition import Partition, partition_of

Part = list[tuple[int, Floats]]  # the places of some species, and temperatures of each

_LABELS = {
    "minus_G_H0_over_RT": "-(G-H0)/RT",
    "H_H0_over_RT": "(H-H0)/RT",
    "S_over_R": "S/R",
    "Cp_over_R": "Cp/R",
}


def partition_sheet(
    records: list[Species],
    models: list[str],
    cutoffs: list[float],
    p0: float,
    part: Part,
) -> Sheet:
    """Return a row for each model and cut-off. G and S are at the pressure p0 (Pa)."""
    ways = [*product(models, cutoffs)]
    groups = [
        [partition_of(records[place], T, model=m, cutoff=n, p0=p0) for m, n in ways]
        for place, T in part
    ]

    def values(name: str) -> Any:
        """Return an attribute in all the rows, whose model and cut-off vary fastest."""
        parts = [np.column_stack([_by_row(r, name) for r in group]) for group in groups]
        return np.concatenate(parts).ravel()

    species = text_column("species", values("species"))
    T = quantity_column("T", values("T")).as_input
    model = text_column("model", values("model"))
    functions = [
        Column("Q_int", values("Q_int"), "Q_int", digits=5),
        Column("Q_trans_m3", values("Q_trans"), "Q_trans", "1/m3"),
        *(Column(name, values(name), _LABELS[name], digits=5) for name in _LABELS),
    ]
    words = np.array([f"{n:g}".replace("inf", "all") for n in cutoffs], object)
    cutoff = [text_column("cutoff", np.resize(words, len(T.values)))] * (len(words) > 1)
    factors = []
    if models != ["best"]:
        numbers = {name: values(name) for name in ("Q_rot", "Q_vib", "Q_anh", "Q_elec")}
        if "morse" in models:
            own = (model.values == "morse") & (values("fallback") == "")
            harmonic = np.where(own, numbers["Q_rot"] * numbers["Q_vib"], np.nan)
            numbers |= {"Q_harmonic": harmonic, "Q_morse": harmonic * numbers["Q_anh"]}
        factors = [Column(name, numbers[name], name, digits=5) for name in numbers]
        factors.append(text_column("fallback", values("fallback")))
    blank = [c.label for c in factors if c.is_text and not c.has_values]
    sections = [
        Section([species, T, model, *cutoff]),
        section("", functions),
        section("Factors of Q_int", factors, blank),
    ]
    title = f"Partition functions; G and S at {p0 / 1e5:g} bar"
    keys = [species, T, *[model] * bool(factors), *cutoff]
    return Sheet(title, keys, sections, values("status"))


def _by_row(result: Partition, name: str) -> Any:
    value = getattr(result, name)
    return np.full(len(result.T), value, object) if isinstance(value, str) else value
