"""For tests of the parts that take a Gas, and of the ideal model."""

from shockeq.equilibrium.gas import gases_at
from shockeq.equilibrium.physics import Physics

IDEAL = {"eos": "ideal", "plasma": "ideal"}


def gas_of(mixture, **physics):
    return gases_at(Physics(**physics), ((), {}), mixture=mixture)[2][0]
