"""Keeping the mixer in line with the effects, levels and sends that the user has set."""
