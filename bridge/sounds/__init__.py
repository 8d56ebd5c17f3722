"""Instruments and effects: each pairs kernels with a SynthDef."""
