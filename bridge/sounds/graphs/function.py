"""A user's graph function: the controls that its signature declares, and calling it."""

import inspect
import linecache
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from types import CellType, CodeType, FunctionType

import numpy as np

from scbridge.checks import did_you_mean, number, real_array
from scbridge.patterns.core.arguments import constants_in
from scbridge.sounds.graphs.hints import add_hint

Rate = str | float | None  # as in sclang: a number is the lag of a control
Rates = Mapping[str, Rate] | Sequence[Rate]

_RATES = ("kr", "ir", "tr", "ar")
_USUAL_DEFAULTS = {"out": 0, "pan": 0, "freq": 440, "amp": 0.1}
_PREFIXES = {"t_": "tr", "i_": "ir", "a_": "ar"}


@dataclass(frozen=True)
class Declared:
    default: float | list[float]
    rate: str = "kr"
    lag: float = 0.0


class GraphFunction:
    """With `takes_audio`, its first parameter and all that have no default are audio inputs."""

    def __init__(
        self,
        function: Callable[..., object],
        name: str,
        rates: Rates | None = None,
        *,
        takes_audio: bool = False,
        controls: Mapping[str, float] | None = None,
    ) -> None:
        self.name, self._function, self._as_defined = name, function, _snapshot(function)
        self.inputs: list[str] = []
        self._by_position: list[str] = []
        if controls is None:
            defaults = self._read_signature(takes_audio)
        else:
            defaults, self.inputs, self._by_position = {**controls}, [""], [""]
        chosen = self._by_name(rates, [*defaults])
        self.controls = {
            control: self._declare(control, default, chosen.get(control))
            for control, default in defaults.items()
        }

    def _read_signature(self, takes_audio: bool) -> dict[str, object]:
        defaults: dict[str, object] = {}
        for one in inspect.signature(self._function).parameters.values():
            if one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
                raise TypeError(self.blame(f"must name each control, and cannot take {one}."))
            if one.kind is one.POSITIONAL_ONLY:
                self._by_position.append(one.name)
            if takes_audio and one.default is one.empty:
                self.inputs.append(one.name)
            elif takes_audio and not self.inputs:
                if one.default is not None:
                    break
                self.inputs.append(one.name)
            elif one.default is one.empty:
                is_first = not defaults and one.name not in _USUAL_DEFAULTS
                hint = " If it is an audio input, use @sb.effect." * is_first
                example = f"{one.name}={_USUAL_DEFAULTS.get(one.name, 1)}"
                complaint = f"has a control {one.name!r} that needs a default, as in {example}."
                raise TypeError(self.blame(complaint + hint))
            else:
                defaults[one.name] = one.default
        if takes_audio and not self.inputs:
            usage = f"def {self.name}(source, time=0.3)"
            raise TypeError(self.blame(f"must take its input first, with no default: `{usage}`."))
        return defaults

    def _by_name(self, rates: Rates | None, controls: list[str]) -> Mapping[str, Rate]:
        if rates is None:
            return {}
        if isinstance(rates, list | tuple | np.ndarray) and len(rates) <= len(controls):
            return dict(zip(controls, rates, strict=False))
        if not isinstance(rates, Mapping):
            raise TypeError(
                f"rates is a dict such as {{'freq': 0.1, 'hit': 'tr'}}, or a list with at most an "
                f"item for each control, not {rates!r}."
            )
        for name in rates.keys() - set(controls):
            hint = did_you_mean(str(name), controls)
            raise ValueError(self.blame(f"has no control {name!r}, which its rates name.{hint}"))
        return rates

    def _declare(self, name: str, default: object, rate: Rate) -> Declared:
        what = f"The default of {name}"
        try:
            is_array = isinstance(default, list | tuple | range) or np.ndim(default) > 0  # type: ignore[arg-type]
            value = real_array(default, what).tolist() if is_array else number(default, what)
            implied = _PREFIXES.get(name[:2], "kr")
            if rate is None or (isinstance(rate, str) and rate in _RATES):
                return Declared(value, rate or implied)
            if isinstance(rate, str) or implied not in ("kr", "ar"):
                choices = ", ".join(map(repr, _RATES))
                lag = ", or the seconds of a lag" * (implied in ("kr", "ar"))
                raise ValueError(f"The rate of {name} is one of {choices}{lag}, not {rate!r}.")
            return Declared(value, implied, number(rate, f"The lag of {name}", least=0))
        except (TypeError, ValueError) as error:
            raise type(error)(f"{error}{self._place()}") from None

    def call(self, arguments: Mapping[str, object]) -> object:
        """Later calls see the variables that the first one saw, whatever they have become."""
        function, self._function = self._function, self._as_defined
        named = {name: one for name, one in arguments.items() if name not in self._by_position}
        try:
            return function(*(arguments[name] for name in self._by_position), **named)
        except (TypeError, AttributeError, NameError) as error:
            add_hint(error)
            raise

    def blame(self, complaint: str, *, at_end: bool = False) -> str:
        """A message with the function's name before it, and its first or last line after."""
        return f"{self.name} {complaint}{self._place(at_end)}"

    def _place(self, at_end: bool = False) -> str:
        code = getattr(inspect.unwrap(self._function), "__code__", None)
        if not isinstance(code, CodeType):
            return ""
        file, line = code.co_filename, code.co_firstlineno
        if at_end:
            line = next((at for *_, at in reversed([*code.co_lines()]) if at), line)
        elif linecache.getline(file, line).lstrip().startswith("@"):
            rows = enumerate(linecache.getlines(file)[line:], line + 1)
            line = next((at for at, row in rows if row.lstrip().startswith("def ")), line)
        source = linecache.getline(file, line).strip()
        return f'\n  File "{file}", line {line}' + (source and f"\n    {source}")


def _snapshot(function: Callable[..., object]) -> Callable[..., object]:
    """A copy that keeps the present values of the variables that it names."""
    if not isinstance(function, FunctionType):
        return function
    codes = [one for one in constants_in(function.__code__) if isinstance(one, CodeType)]
    names = {"__builtins__", "__name__", *(name for code in codes for name in code.co_names)}
    variables = {name: function.__globals__[name] for name in names & function.__globals__.keys()}
    cells = tuple(map(_copied, function.__closure__ or ()))
    copy = FunctionType(function.__code__, variables, None, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _copied(cell: CellType) -> CellType:
    with suppress(ValueError):  # not assigned yet
        return CellType(cell.cell_contents)
    return cell
