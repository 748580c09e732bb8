"""The driver of a shock tube: its gas, and the expansion that pushes the test gas."""
