"""The work of each command. `cli/main.py` declares its options."""
