"""Patterns as the controls of effects and Ndefs."""
