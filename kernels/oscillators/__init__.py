"""The waves of the stock instruments."""
