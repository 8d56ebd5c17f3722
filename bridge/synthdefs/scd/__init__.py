"""SynthDefs from sclang source files, compiled by the installed sclang."""
