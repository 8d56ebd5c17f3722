"""sclang's methods that put a pattern inside another."""

from math import inf
from typing import Generic, TextIO, TypeVar

from scbridge.patterns.core.arguments import Count, Function

Result = TypeVar("Result")


class FilterMethods(Generic[Result]):
    __slots__ = ()

    def _from_library(self, name: str, *arguments: object) -> Result:
        """A pattern of the library's class of that name."""
        raise NotImplementedError

    def then(self, *others: object) -> Result:
        """This pattern, and then the others: sclang's `++`."""
        return self._from_library("Pseq", [self, *others])

    def __matmul__(self, other: object) -> Result:
        """sclang's `<>`: events go through the right side and then through the left."""
        return self._from_library("Pchain", self, other)

    def __rmatmul__(self, other: object) -> Result:
        return self._from_library("Pchain", other, self)

    def collect(self, function: Function) -> Result:
        """What `function` makes of each value."""
        return self._from_library("Pcollect", function, self)

    def select(self, function: Function) -> Result:
        """The values for which `function` is true."""
        return self._from_library("Pselect", function, self)

    def reject(self, function: Function) -> Result:
        """The values for which `function` is false."""
        return self._from_library("Preject", function, self)

    def repeat(self, n: Count = inf) -> Result:
        """The whole pattern, `n` times."""
        return self._from_library("Pn", self, n)

    def loop(self) -> Result:
        """The whole pattern, for ever."""
        return self._from_library("Pn", self)

    def keep(self, n: Count) -> Result:
        """The first `n` values."""
        return self._from_library("Pfin", n, self)

    def fin(self, n: Count = 1) -> Result:
        """The first `n` values."""
        return self._from_library("Pfin", n, self)

    def drop(self, n: Count) -> Result:
        """All but the first `n` values."""
        return self._from_library("Pdrop", n, self)

    def finDur(self, dur: Count, tolerance: float = 0.001) -> Result:
        """The first `dur` beats."""
        return self._from_library("Pfindur", dur, self, tolerance)

    def dupEach(self, n: object) -> Result:
        """Each value `n` times."""
        return self._from_library("Pdup", n, self)

    stutter = dupEach

    def clump(self, n: object) -> Result:
        """Lists of `n` values."""
        return self._from_library("Pclump", n, self)

    def flatten(self, n: object = 1) -> Result:
        """The items of each list."""
        return self._from_library("Pflatten", n, self)

    def differentiate(self) -> Result:
        """The differences between neighbours."""
        return self._from_library("Pdiff", self)

    def integrate(self) -> Result:
        """The running sum."""
        return self._from_library("RunningSum", self)

    def trace(
        self, key: object = None, printStream: TextIO | None = None, prefix: str = ""
    ) -> Result:
        """Print each value as it is read, or only some keys of each event."""
        return self._from_library("Ptrace", self, key, printStream, prefix)

    def lag(self, t: Count) -> Result:
        """The events, after `t` beats of silence."""
        return self._from_library("Plag", t, self)

    # As in sclang, each of these plays the whole pattern once for each value of its argument.

    def mtranspose(self, n: object) -> Result:
        return self._from_library("Paddp", "mtranspose", n, self)

    def ctranspose(self, n: object) -> Result:
        return self._from_library("Paddp", "ctranspose", n, self)

    def gtranspose(self, n: object) -> Result:
        return self._from_library("Paddp", "gtranspose", n, self)

    def detune(self, n: object) -> Result:
        return self._from_library("Paddp", "detune", n, self)

    def db(self, db: object) -> Result:
        return self._from_library("Paddp", "db", db, self)

    def addDur(self, x: object) -> Result:
        return self._from_library("Paddp", "dur", x, self)

    def scaleDur(self, x: object) -> Result:
        return self._from_library("Pmulp", "dur", x, self)

    def stretch(self, x: object) -> Result:
        return self._from_library("Pmulp", "stretch", x, self)

    def legato(self, x: object) -> Result:
        return self._from_library("Pmulp", "legato", x, self)
