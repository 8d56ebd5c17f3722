"""What a unit generator can do to its synth as it ends."""

from scbridge.ugens.declaring import UGen, make
from scbridge.ugens.signals import Input, Signal


class Done(UGen):
    """The values of `doneAction`, and a signal that is 1 once an envelope or a line has ended."""

    none = 0
    pauseSelf = 1
    freeSelf = 2
    freeSelfAndPrev = 3
    freeSelfAndNext = 4
    freeSelfAndFreeAllInPrev = 5
    freeSelfAndFreeAllInNext = 6
    freeSelfToHead = 7
    freeSelfToTail = 8
    freeSelfPausePrev = 9
    freeSelfPauseNext = 10
    freeSelfAndDeepFreePrev = 11
    freeSelfAndDeepFreeNext = 12
    freeAllInGroup = 13
    freeGroup = 14
    freeSelfResumeNext = 15

    @staticmethod
    def kr(src: Input) -> Signal:
        return make("Done", "kr", {"src": src})
