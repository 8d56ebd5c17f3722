"""Beats and seconds: the live scheduler, and a script's own time in a render."""
