"""Slow signals that move a sound: envelopes and noise."""
