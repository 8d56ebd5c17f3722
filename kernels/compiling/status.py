"""What a kernel that fills a block inside the server returns."""

GOING_ON = 0
BAD_OUTPUT = 1  # NaN or runaway: the unit generator falls silent, and the user is told
DONE = 32  # the synth is freed after this block
