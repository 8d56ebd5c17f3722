"""The shapes of an envelope's segments: their numbers on the server, and their levels."""

import math

SHAPES = {
    "step": 0,
    "lin": 1,
    "linear": 1,
    "exp": 2,
    "exponential": 2,
    "sin": 3,
    "sine": 3,
    "wel": 4,
    "welch": 4,
    "sqr": 6,
    "squared": 6,
    "cub": 7,
    "cubed": 7,
    "hold": 8,
}
BENT = 5  # the shape of a segment whose curve is a number
NO_NODE = -99


def shape_number(name: str) -> int:
    if name not in SHAPES:
        raise ValueError(f"A curve is a number or one of {', '.join(SHAPES)}, not {name!r}.")
    return SHAPES[name]


def _between(start: float, end: float, x: float, shape: int, curvature: float) -> float:
    if shape in (SHAPES["step"], SHAPES["hold"]):
        return end if shape == SHAPES["step"] else start
    if shape == SHAPES["exp"]:
        return start * math.pow(end / start, x) if start * end > 0 else start
    if shape in (SHAPES["sqr"], SHAPES["cub"]):
        root, power = (math.sqrt, 2) if shape == SHAPES["sqr"] else (math.cbrt, 3)
        return (root(start) + x * (root(end) - root(start))) ** power
    if shape == SHAPES["sin"]:
        x = (1 - math.cos(math.pi * x)) / 2
    elif shape == SHAPES["wel"]:
        x = math.sin(math.pi / 2 * x) if start < end else 1 - math.cos(math.pi / 2 * x)
    elif shape == BENT and abs(curvature) >= 1e-4:
        x = math.expm1(x * curvature) / math.expm1(curvature)
    return start + x * (end - start)


def level_at(array: list[float], time: float) -> float:
    level = array[0]
    for i in range(4, len(array), 4):
        target, duration, shape, curvature = array[i : i + 4]
        if time < duration:
            return float(_between(level, target, time / duration, int(shape), curvature))
        level, time = target, time - duration
    return float(level)
