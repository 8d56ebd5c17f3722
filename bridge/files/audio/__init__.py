"""Sound files and wavetable files."""
