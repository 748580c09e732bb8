"""The sheets of shocks, and of the facilities that are built from them."""
