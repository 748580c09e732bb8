"""How soon the gas behind a shock reaches equilibrium. Internal: use `shockeq`."""
