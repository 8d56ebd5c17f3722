"""The pattern classes, in a file for each family."""
