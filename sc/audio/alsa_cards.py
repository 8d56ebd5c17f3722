"""ALSA's sound cards, and how jackd opens one, on this machine or on a Raspberry Pi."""

import re
from pathlib import Path

from scbridge.sc.audio.devices import AudioDevice, AudioDevices

CARDS = "/proc/asound"
# The names of a Pi's HDMI cards begin so. They take only IEC958 frames, which jackd cannot write,
# and ALSA's hdmi: device makes those from ordinary samples.
PI_HDMI = "vc4hdmi"


def card_devices(cards: Path = Path(CARDS)) -> AudioDevices:
    descriptions = dict(
        re.findall(r"^ *(\d+) \[.*?\]: .*? - (.*)$", _text_of(cards / "cards"), re.M)
    )

    def with_pcm(direction: str) -> list[AudioDevice]:
        folders = sorted({pcm.parent for pcm in cards.glob(f"card[0-9]*/pcm*{direction}")})
        return [
            AudioDevice(f"hw:{_text_of(one / 'id').strip()}", descriptions.get(one.name[4:], ""))
            for one in folders
        ]

    return AudioDevices(with_pcm("p"), with_pcm("c"))


def is_alsa_name(name: str) -> bool:
    """Whether it is meant for ALSA itself, as hw:1 is, or a name from the user's .asoundrc."""
    own = "".join(map(_text_of, [Path.home() / ".asoundrc", Path("/etc/asound.conf")]))
    return bool(
        re.fullmatch(r"[a-z0-9]+:\S+|(sys)?default|dmix|pulse|pipewire", name)
        or re.search(rf"pcm\.!?{re.escape(name)}\s", own)
    )


def alsa_backend(
    device: str,
    sample_rate: int,
    period: int,
    *,
    periods: int = 2,
    outputs: int = 2,
    inputs: int = 0,
) -> list[str]:
    """What follows -d on jackd's command line."""
    # Left to itself jackd opens all the channels that a card claims. A Pi's headphone output claims
    # eight, and then distorts.
    channels = ["-i", str(inputs), "-o", str(outputs)]
    timing = ["-r", str(sample_rate), "-p", str(period), "-n", str(periods)]
    return ["alsa", "-d" if inputs else "-P", device, *channels, *timing]


def card_folder(device: str) -> str | None:
    """Which folder of `CARDS` describes a device such as hw:0,0 or hw:CARD=Headphones."""
    found = re.fullmatch(r"hw:(?:CARD=)?([\w-]+)(,.*)?", device)
    if found is None:
        return None
    return f"card{found[1]}" if found[1].isdigit() else found[1]


def device_for_jackd(device: str | None, outputs: int = 2, cards: Path = Path(CARDS)) -> str:
    """The name under which jackd can play on `device` of this machine.

    With no device it takes the first card that plays, and a Pi's HDMI only if there is no other.
    """
    if device is None:
        playing = sorted({pcm.parent for pcm in cards.glob("card[0-9]*/pcm*p")})
        names = [_text_of(folder / "id").strip() for folder in playing]
        device = f"hw:{min(names, key=lambda name: name.startswith(PI_HDMI), default=0)}"
    if (card := card_folder(device)) is None:
        return device
    folder = cards / card
    if (name := _text_of(folder / "id").strip()).startswith(PI_HDMI):
        return f"hdmi:{name}"
    # Many USB interfaces open only with all their channels. ALSA's plug layer fills the rest.
    usb_playback = _text_of(folder / "stream0").partition("Capture:")[0]
    counts = re.findall(r"Channels: (\d+)", usb_playback)
    return f"plug{device}" if counts and str(outputs) not in counts else device


def _text_of(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
