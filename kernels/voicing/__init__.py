"""What makes a note of a wave: its envelope, filter and place in the mix."""
