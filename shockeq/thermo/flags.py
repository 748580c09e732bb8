"""Flags on the data of a species."""

from collections.abc import Iterator

import numpy as np

from shockeq.core.arrays import Booleans, Floats
from shockeq.core.constants import REFERENCE_TEMPERATURE
from shockeq.library.records import Species
from shockeq.thermo.models import treatment

# A feed that is known at one temperature counts as good so far from that.
_NEAR_ITS_OWN = 10.0  # K


def data_flags(
    species: Species, model: str, T: Floats
) -> Iterator[tuple[str, Booleans]]:
    """Yield each flag that the data of `species` can raise, and at which T (K)."""
    how = treatment(species, model)
    low, high = how.low, how.high
    if species.own_temperature:
        # A liquefied gas is meant to be at its boiling point, in a room of any warmth.
        low -= _NEAR_ITS_OWN
        high = max(high, REFERENCE_TEMPERATURE) + _NEAR_ITS_OWN
    elif species.condensed:  # on a plateau, each of two phases is just past its end
        low, high = low * (1 - 1e-6), high * (1 + 1e-6)
    if high < np.inf:
        # Many fits start at 300 K, and a laboratory is often a little colder.
        low = min(low, 270.0) if low <= 300 and not species.own_temperature else low
        yield f"extrapolated:{species.name}", (low > T) | (high < T)
    if species.poor:
        yield f"poor-data:{species.name}", np.ones(T.shape, dtype=bool)
