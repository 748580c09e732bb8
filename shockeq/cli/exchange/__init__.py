"""The commands of `shockeq species` that read and write the formats of other programs."""
