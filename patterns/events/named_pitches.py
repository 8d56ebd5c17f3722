"""Events whose pitch or scale is given by name."""

from typing import Any

from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.operands import REST_WORDS, Event
from scbridge.patterns.pitch.names import NamedPitch, named_pitch
from scbridge.patterns.pitch.scales import Scale

_MIDDLE_OCTAVE = 4


def with_numbers(event: Event) -> Event | None:
    """A copy with numbers for its names, or None if it has no names."""
    result = event.copy()
    keys = [
        key for key in ("root", "degree", "note", "midinote", "freq") if _has_name(event.get(key))
    ]
    for key in keys:
        items = value if type(value := result.pop(key)) is list else [value]
        names = [_read(key, item) if _has_name(item) else item for item in items]
        target, numbers = _numbers(key, names)
        if target == key or target not in event:  # or it is overridden, as a number would be
            result[target] = numbers if numbers[1:] or type(value) is list else numbers[0]
    if type(scale := event.get("scale")) is str:
        try:
            result["scale"] = Scale.at(scale)
        except (AttributeError, ValueError) as error:
            raise PatternError(f"scale must be one that is known: {error}", "scale") from None
    elif not keys:
        return None
    return result


def _has_name(value: object) -> bool:
    if type(value) is list:
        return any(type(item) is str and _has_name(item) for item in value)
    return type(value) is str and value not in REST_WORDS


def _read(key: str, word: str) -> NamedPitch:
    try:
        return named_pitch(word)
    except ValueError as error:
        wanted, _, hint = str(error).partition(";")
        raise PatternError(
            f"{key} must be {wanted}, not {word!r}{hint and ';'}{hint}", key
        ) from None


def _numbers(key: str, items: list[Any]) -> tuple[str, list[Any]]:
    """The key that the numbers belong under. A name with an octave means one key of a piano."""
    names = [item for item in items if isinstance(item, NamedPitch)]
    has_octave = any(name.octave is not None for name in names)
    if key == "root" and has_octave:
        raise PatternError("root takes a note without an octave, such as 'f#'", key)
    if key in ("degree", "freq") and not all(name.is_letter for name in names):
        raise PatternError(f"a chord on a number goes under note or midinote, not {key}", key)
    target = (
        key
        if key in ("root", "midinote")
        else "midinote"
        if has_octave or key == "freq"
        else "note"
    )
    numbers: list[Any] = []
    for item in items:
        if isinstance(item, NamedPitch):
            octave = _MIDDLE_OCTAVE if item.octave is None else item.octave
            low_c = 12 * (octave + 1) if target == "midinote" and item.is_letter else 0
            numbers += (low_c + semitones for semitones in item.semitones)
        elif target != key and isinstance(item, int | float):
            raise PatternError(f"a chord under {key} holds numbers or names, not both", key)
        else:
            numbers.append(item)
    return target, numbers
