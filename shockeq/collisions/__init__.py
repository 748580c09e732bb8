"""Kinetic theory: how particles collide, and the transport properties that follow."""
