"""A log that was reduced before: which columns are results, and what they still tell."""
