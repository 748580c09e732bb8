"""The sheet that `shockeq species list` writes."""

import numpy as np

from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.core.quantities import AS_GIVEN
from shockeq.library.catalogue import Catalogue
from shockeq.library.records import Species
from shockeq.report.sheets import Column, Section, Sheet, quantity_column


def listing_sheet(records: list[Species], catalogue: Catalogue) -> Sheet:
    """Return a row for each species."""

    def texts(name: str, values: list[str]) -> Column:
        return Column(name, np.array(values, dtype=object), name)

    heats = [one.formation for one in records]
    kJ = np.array([heat.enthalpy for heat in heats]) / 1000
    spread = np.array([heat.uncertainty for heat in heats], float) / 1000
    T = np.array([heat.temperature for heat in heats])
    at_zero = np.where(T == 0, kJ, np.nan)
    at_298 = np.where(T == REFERENCE_TEMPERATURE, kJ, np.nan)
    own = {name for name, entry in catalogue.entries.items() if not entry.bundled}
    notes = [["poor"] * bool(s.poor) + ["yours"] * (s.name in own) for s in records]
    columns = [
        texts("species", [one.name for one in records]),
        texts("description", [one.description for one in records]),
        texts("data", [_data_of(one) for one in records]),
        quantity_column("M", np.array([one.molar_mass for one in records])),
        Column("dfH0_kJ_mol", at_zero, "dfH(0 K)", "kJ/mol", digits=AS_GIVEN),
        Column("dfH298_kJ_mol", at_298),
        Column("uncertainty_kJ_mol", spread),
        Column("charge", np.array([one.charge for one in records], dtype=float)),
        texts("poor", [one.poor or "" for one in records]),
        texts("file", [one.path for one in records]),
    ]
    shown = [*columns[1:5], texts("", [*map(", ".join, notes)])]
    section = Section(columns, shown, left_out="uncertainties and files")
    return Sheet(f"{len(records)} species", columns[:1], [section])


def _data_of(species: Species) -> str:
    if species.condensed:
        return "feed" if species.feed_only else "phase"
    return type(species.best_data).__name__.lower()
