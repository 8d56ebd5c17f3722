"""Random choices from a list, and Pseed, which makes all chance repeatable."""

from scbridge.patterns.core.arguments import NUMBERS, Count, Items, argument, number
from scbridge.patterns.core.errors import warn
from scbridge.patterns.core.randomness import sclang_rng, shuffle, weighted_index
from scbridge.patterns.library.lists import ListPattern
from scbridge.patterns.pattern import Numeric, Pattern
from scbridge.patterns.streams.context import Context, ValueStream, lazily

_WEIGHT_TOLERANCE = 0.05  # for weights such as 0.33


class Pseed(Pattern):
    """`pattern` once for each seed, with sclang's generator. A plain number repeats for ever."""

    def __init__(self, randSeed: Numeric, pattern: object) -> None:
        self.randSeed = randSeed if isinstance(randSeed, Pattern) else number(randSeed, "randSeed")
        self.pattern = argument(pattern, "pattern")

    def embed(self, context: Context) -> ValueStream:
        for seed in context.open(self.randSeed):
            seeded = context.fork(context.truncate)
            seeded.rng = sclang_rng(int(number(seed, "randSeed")))
            yield from seeded.embed(self.pattern)


class Prand(ListPattern):
    """`repeats` items chosen at random."""

    @lazily
    def embed(self, context: Context) -> ValueStream:
        values, size, draw = self.list, len(self.list), context.rng.fine
        return self._each(
            context, (values[int(size * draw())] for _ in context.times(self.repeats))
        )


class Pxrand(ListPattern):
    """Like Prand, but never the same item twice running."""

    def embed(self, context: Context) -> ValueStream:
        size, below = len(self.list), context.rng.below
        index = below(size)
        for _ in context.times(self.repeats):
            index = (index + 1 + below(size - 1)) % size
            yield from context.embed(self.list[index])


class Pwrand(ListPattern):
    """Like Prand, with `weights` that should add up to 1."""

    def __init__(self, list: Items, weights: Numeric, repeats: Count = 1) -> None:
        super().__init__(list, repeats)
        self.weights = argument(weights, "weights")
        if not isinstance(weights, Pattern):
            self._check(self.weights)
            total = sum(one for one in self.weights if type(one) in NUMBERS)
            if abs(total - 1) > _WEIGHT_TOLERANCE:
                warn(
                    f"The weights of this Pwrand add up to {total:g} and not to 1, so its items "
                    "will not come in those proportions. Divide each weight by their sum."
                )

    def _check(self, weights: Numeric) -> None:
        if type(weights) is not list or not 0 < len(weights) <= len(self.list):
            raise ValueError(
                f"Pwrand needs a list of weights for its {len(self.list)} items, not {weights!r}"
            )

    def embed(self, context: Context) -> ValueStream:
        for _, weights in zip(
            context.times(self.repeats), context.open(self.weights), strict=False
        ):
            self._check(weights)
            yield from context.embed(self.list[weighted_index(context.rng, weights)])


class Pshuf(ListPattern):
    """The list shuffled once, then repeated in that order."""

    @lazily
    def embed(self, context: Context) -> ValueStream:
        return self._rounds(context, shuffle(context.rng, [*self.list]))
