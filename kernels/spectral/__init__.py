"""Partials, spectra, band-limiting and resampling to a pitch."""
