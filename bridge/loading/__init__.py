"""What a note needs, and getting that onto the server: SynthDefs, tables and buffers."""
