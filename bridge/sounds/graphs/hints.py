"""What to write instead, where Python's own error for a slip in a graph does not say."""

import inspect
import re

from scbridge.checks import did_you_mean

_BRACKETS = "Python needs the brackets of each call, as in WhiteNoise.ar(), .tanh() and Env.perc()."
_LISTS = "A plain list has no arithmetic and no methods of signals. Write Channels([a, b])."
_HINTS = {
    r"operand type.*'(function|method)'|^'(function|method)' object (has|is not subs)": _BRACKETS,
    r"multiply sequence|operand type.*'list'|concatenate list|^'list' object has no": _LISTS,
    r"^'(int|float)' object has no": "For a signal's methods on a number, write midicps(60) or "
    "dbamp(-6), or Channels([60]).midicps().",
    r"^'(UnitOutput|Channels)' object has no attribute 'play'": "Return the signal, and play "
    "the synth with bridge.note, a Pbind or an Ndef.",
    r"^Instrument.ar\(\) takes": "After a part's first argument, give its controls by name.",
    r"^'(Wavetable|Instrument)' object has no attribute 'kr'": "A part has only .ar. For control "
    "rate, pass it through A2K.kr.",
    r"^'(Wavetable|Instrument)' object is not callable": "A wavetable, sample or oscillator is "
    "written part.ar(freq). To share some of a synth, leave that function undecorated.",
    r"^name '(pi|inf)' is not": "Write math.pi or math.inf.",
}
_CALL = re.compile(r"^(\w+)(?:\.(\w+))?\(\) (?:got an unexpected keyword argument '(\w+)'|takes|m)")


def _hint(message: str, missing_name: object) -> str | None:
    from scbridge import ugens

    if hint := next((hint for sign, hint in _HINTS.items() if re.search(sign, message)), None):
        return hint
    if missing_name in ugens.__all__:
        return "Import the unit generators with `from scbridge.ugens import *`."
    if isinstance(missing_name, str) and re.match(r"[A-Z]\w*[a-z]", missing_name):
        return did_you_mean(missing_name, ugens.__all__).strip() or (
            "If it is a unit generator from a plugin, declare it with ugen()."
        )
    if (call := _CALL.match(message)) and call[1] in ugens.__all__:
        owner = getattr(ugens, call[1])
        called = owner if call[2] in (None, "__init__") else getattr(owner, call[2], None)
        if callable(called):
            names = [name for name in inspect.signature(called).parameters if name != "self"]
            return f"Its arguments are: {', '.join(names)}."
    return None


def add_hint(error: TypeError | AttributeError | NameError) -> None:
    message = str(error)
    if hint := _hint(message, error.name if isinstance(error, NameError) else None):
        error.args = (f"{message.rstrip('.')}{'.' * (message[-1] != '?')} {hint}",)
