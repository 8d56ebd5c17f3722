"""The numbers by which compiled code says what went wrong, and their words."""

from collections.abc import Sequence

# 1 is also `kernels.compiling.status.BAD_OUTPUT`, and `DONE` is no fault.
BAD_OUTPUT, ENDLESS_LOOP, DEEP_RECURSION, WRONG_INPUTS, RAISED = range(1, 6)
FIRST_EXCEPTION, LAST_EXCEPTION = 6, 31  # a function's own exceptions, in the order of its list
DONE = 32

_REASONS = {
    BAD_OUTPUT: "gave NaN or ran far beyond -1..1",
    ENDLESS_LOOP: "was caught in a loop that is endless, or too long for real time",
    DEEP_RECURSION: "went too deep in recursion",
    WRONG_INPUTS: "stood in a SynthDef with the wrong inputs or outputs",
}


def reason(code: int, exceptions: Sequence[str]) -> str:
    """What follows a function's name in a sentence about the fault."""
    if 0 <= code - FIRST_EXCEPTION < len(exceptions):
        return f"raised {exceptions[code - FIRST_EXCEPTION]}"
    return _REASONS.get(code, "raised an exception")
