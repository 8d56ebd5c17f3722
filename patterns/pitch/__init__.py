"""Scales and tunings, and the way from a degree to a frequency."""
