"""Tidal's mini-notation: its text, its rhythms in exact fractions, and Pmini."""
