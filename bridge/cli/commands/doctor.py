"""`scbridge doctor`: checks this machine or a server, and says how to fix what it finds."""

import textwrap
import warnings
from collections.abc import Iterator

from scbridge import live
from scbridge.cli.commands import doctor_checks as checks
from scbridge.cli.commands import doctor_voices as voices
from scbridge.cli.commands.doctor_checks import FAILED, OK, WARNING, Finding
from scbridge.sc.errors import BridgeError, LimitError, NoSoundDevice, PluginError

_MARGIN = " " * 22


def run(host: str | None, port: int, quick: bool, ssh: str | None = None) -> int:
    """Print each finding as it is made. The exit status is 1 if any check failed, else 0."""
    if host is None and ssh is not None:
        raise ValueError("--ssh is for a server elsewhere: scbridge doctor HOST --ssh USER@HOST.")
    verdicts = []
    for finding in _here(quick) if host is None else _there(host, port, quick, ssh):
        verdicts.append(finding.verdict)
        details = textwrap.indent(f"{finding.text}\n{finding.fix}".strip(), _MARGIN).lstrip()
        print(f"{finding.verdict:<9}{finding.topic:<13}{details}", flush=True)
    failed, warned = verdicts.count(FAILED), verdicts.count(WARNING)
    print(f"\n{failed} failed, {warned} to look at." if failed or warned else "\nAll is well.")
    return int(failed > 0)


def _here(quick: bool) -> Iterator[Finding]:
    yield (engine := checks.engine())
    if engine.verdict == FAILED:
        return
    try:
        with live.boot() as bridge:
            yield checks.output(bridge)
            yield checks.native(bridge)
            yield from checks.server(bridge)
    except NoSoundDevice as error:
        yield Finding(WARNING, "audio", "Rendering works, but nothing can be heard.", error.cause)
        yield checks.native_in_renders()
    except BridgeError as error:
        yield Finding(FAILED, "audio", str(error))
    if not quick:
        yield from voices.here()


def _there(host: str, port: int, quick: bool, ssh: str | None) -> Iterator[Finding]:
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RuntimeWarning)
            bridge = live.connect(host, port, ssh=ssh, polyphony=voices.MOST_NODES)
    except BridgeError as error:
        fix = "On a Pi, `scbridge pi-setup --listen ADDRESS` prints a set-up that avoids this."
        if isinstance(error, PluginError):
            yield Finding(FAILED, "functions", str(error))
        else:
            topic = "limits" if isinstance(error, LimitError) else "reachable"
            yield Finding(FAILED, topic, str(error), fix)
        return
    with bridge:
        doubts = "\n".join(str(one.message) for one in caught if one.category is RuntimeWarning)
        yield Finding(WARNING if doubts else OK, "reachable", f"{host}:{port} answers", doubts)
        try:
            yield checks.remote_engine(bridge)
            yield checks.native(bridge, expected=ssh is not None)
            yield from checks.server(bridge)
            if not quick:
                yield from voices.there(bridge)
        except BridgeError as error:
            yield Finding(FAILED, "server", str(error), "Its log may say why.")
