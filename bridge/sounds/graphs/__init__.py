"""Synths and effects that are written as graphs of unit generators."""
