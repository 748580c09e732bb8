"""Atomic lines: those of a gas, and the temperature that measured ones give."""
