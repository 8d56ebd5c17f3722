"""`scbridge pi-setup`: the text of a script that turns a Pi into a headless sound server."""

import base64
import ipaddress
import re

from scbridge.checks import checked_sample_rate, whole
from scbridge.sc.audio.alsa_cards import CARDS, PI_HDMI, alsa_backend, card_folder
from scbridge.sc.plugins.abi import SCSYNTH
from scbridge.sc.plugins.loader import loader_library
from scbridge.sc.plugins.protocol import FOLDER_VARIABLE
from scbridge.sc.plugins.remote import REMOTE_FOLDER

_LOOPBACK = "127.0.0.1"
_FILES = "/var/lib/scsynth"
_LOADER_FOLDER = "/usr/local/lib/scbridge"
_DEBIAN_MACHINES = {"arm64": "aarch64", "amd64": "x86_64"}
_DEVICE_FILE = "/etc/default/scbridge-jack"
# Each of the 16 logins gets 512 buffers and over 100 audio buses, so that one login is enough.
_LIMITS = "-l 16 -b 8192 -a 2048 -n 8192 -d 4096 -w 512 -m 131072"

# Any client can send /quit, which is a clean exit, so it restarts after those too.
# With no home, scsynth loads no plug-ins from a folder that it can write to.
_SERVICE = """\
Restart=always
RestartSec=1
User=scsynth
Environment=HOME=/nonexistent
LimitRTPRIO=95
LimitMEMLOCK=infinity
NoNewPrivileges=yes
CapabilityBoundingSet=
ProtectSystem=strict
ProtectHome=yes
PrivateTmp=yes
ProtectProc=invisible
ProtectKernelTunables=yes
ProtectKernelModules=yes
ProtectKernelLogs=yes
ProtectControlGroups=yes
ProtectHostname=yes
RestrictNamespaces=yes
RestrictSUIDSGID=yes
LockPersonality=yes
SystemCallArchitectures=native
SystemCallFilter=@system-service
SystemCallErrorNumber=EPERM
UMask=0027

[Install]
WantedBy=multi-user.target"""

_ONLY_HERE = """\
# scsynth will listen on 127.0.0.1, so only programs on the Pi itself can reach it. To play it
# from another machine, run pi-setup again with --listen and the Pi's address, or with
# --listen 0.0.0.0 for all its networks. It has no password: use a trusted network only."""

_OPEN = """\
# scsynth will listen on {address} and has no password. Whoever reaches UDP port {port} can
# play, stop it, and fill {files} with files. Use a trusted network only."""

# Only the Pi knows its cards, so this does there what `device_for_jackd` does here.
_ADAPT_TO_CARD = f"""\
# HDMI takes only IEC958 frames, which ALSA's hdmi: device makes. A USB interface that has no
# stereo mode needs ALSA's plug layer.
name=$(cat "$card/id" 2>/dev/null) || echo "There is no card $device now. See aplay -l." >&2
case $name in {PI_HDMI}*) device=hdmi:$name ;; esac
counts=$(sed -n '/^Capture:/q; s/.*Channels: //p' "$card/stream0" 2>/dev/null) || true
if [ -n "$counts" ] && ! echo "$counts" | grep -qx 2; then device=plug$device; fi"""

# scsynth crashes on a plug-in for another machine, so this comes before any change.
_REQUIRE_64_BITS = f"""\
machine=$(dpkg --print-architecture)
case $machine in {" | ".join(_DEBIAN_MACHINES)}) ;; *)
    echo "--ssh-user needs a 64-bit system, and this one is $machine." >&2
    exit 1
esac"""


def text(
    *,
    listen: str | None,
    port: int,
    device: str,
    sample_rate: int,
    period: int,
    ssh_user: str | None = None,
) -> str:
    """A shell script to read and then run on the Pi. `device` is an ALSA name, or "dummy".

    `ssh_user` is the user of the Pi who may put native code into its scsynth.
    """
    address = _checked_address(_LOOPBACK if listen is None else listen)
    port = whole(port, "port", 1024, 65535)  # lower ones need privileges
    backend = _backend(device, checked_sample_rate(sample_rate), whole(period, "period", 16, 4096))
    reach = _OPEN.format(address=address, port=port, files=_FILES)
    # An address of its own exists only once the network is up.
    network = "" if address.is_loopback or address.is_unspecified else " network-online.target"
    checks, loader, plugin_paths = ("", "", "") if ssh_user is None else _native_code(ssh_user)
    return f"""\
#!/bin/sh
# Sets up a headless JACK and scsynth. Nothing has been changed yet: read this, save it on the Pi,
# and run it there with `sudo sh FILE`. Running it again replaces the settings.
#
{_ONLY_HERE if address.is_loopback else reach}
set -e
{checks}
{_choice_of_device(device)}
echo "JACK will play on $device."
echo "DEVICE=$device" >{_DEVICE_FILE}

apt update
DEBIAN_FRONTEND=noninteractive apt install -y --no-install-recommends supercollider-server jackd2
id scsynth >/dev/null 2>&1 ||
    useradd --system --user-group --home-dir /nonexistent --shell /usr/sbin/nologin scsynth
{loader}
cat >/etc/systemd/system/scbridge-jack.service <<'UNIT'
[Unit]
Description=JACK for scsynth
After=sound.target
StartLimitIntervalSec=0

[Service]
ExecStart=/usr/bin/jackd -R -P 75 -d {backend}
EnvironmentFile={_DEVICE_FILE}
Environment=JACK_NO_AUDIO_RESERVATION=1
SupplementaryGroups=audio
DevicePolicy=closed
DeviceAllow=char-alsa rw
RestrictAddressFamilies=AF_UNIX
{_SERVICE}
UNIT

cat >/etc/systemd/system/scbridge-scsynth.service <<'UNIT'
[Unit]
Description=SuperCollider's sound server
Wants=scbridge-jack.service{network}
After=scbridge-jack.service{network}
StartLimitIntervalSec=0

[Service]
ExecStart=/usr/bin/scsynth -u {port} -B {address} -P {_FILES} -R 0 -D 0 -i 0 -o 2 \\
    {_LIMITS}
Environment=JACK_NO_START_SERVER=1 SC_JACK_DEFAULT_OUTPUTS=system{plugin_paths}
StateDirectory=scsynth
NoExecPaths={_FILES}
PrivateDevices=yes
RestrictAddressFamilies=AF_UNIX AF_INET
{_SERVICE}
UNIT

systemctl daemon-reload
systemctl enable scbridge-jack scbridge-scsynth
systemctl restart scbridge-jack scbridge-scsynth

# Check it with `scbridge doctor HOST`, and read its log with
# `journalctl -u scbridge-jack -u scbridge-scsynth`. `aplay -l` lists the cards for --device.
"""


def _native_code(user: str) -> tuple[str, str, str]:
    """Lines of shell that check the Pi and that install the loader, and one for scsynth's unit."""
    if not re.fullmatch(r"[A-Za-z_][\w.-]*", user, re.ASCII) or user == "scsynth":
        raise ValueError(f"ssh_user must be the name that you log in to the Pi as, not {user!r}.")
    checks = f"\n{_REQUIRE_64_BITS}\nid {user} >/dev/null\n"
    loaders = "".join(
        f"{debian}) base64 -d >loader.draft <<'LOADER'\n"
        + base64.encodebytes(loader_library(machine, SCSYNTH, read_only=True)).decode()
        + "LOADER\n    ;;\n"
        for debian, machine in _DEBIAN_MACHINES.items()
    )
    install = f"""
# Native code. {user} copies it by ssh into a folder that scsynth can read and not write.
# The loader opens a file of that folder when it is sent its number, and no other. Its source is
# scbridge/sc/plugins/generated.py.
install -d -m 755 {REMOTE_FOLDER.rpartition("/")[0]} {_LOADER_FOLDER}
install -d -m 755 -o {user} {REMOTE_FOLDER}
cd {_LOADER_FOLDER}
case $machine in
{loaders}esac
chmod 644 loader.draft
mv loader.draft loader.so
"""
    paths = f"\nEnvironment=SC_PLUGIN_PATH={_LOADER_FOLDER} {FOLDER_VARIABLE}={REMOTE_FOLDER}"
    return checks, install, paths


def _checked_address(listen: str) -> ipaddress.IPv4Address:
    try:
        return ipaddress.IPv4Address(str(listen))
    except ValueError:
        raise ValueError(
            "listen must be the Pi's IPv4 address (`hostname -I` shows it there), "
            f"or 0.0.0.0 for all its networks, not {listen!r}."
        ) from None


def _choice_of_device(device: str) -> str:
    """Lines of shell that set $device."""
    if not re.fullmatch(r"\w[\w:,=.-]*", device, re.ASCII):
        raise ValueError(
            "device must be an ALSA name such as hw:0 or hw:Headphones (`aplay -l` lists the "
            f"cards), or dummy for no sound, not {device!r}."
        )
    if (card := card_folder(device)) is None:
        return f"device={device}"
    return f"device={device}\ncard={CARDS}/{card}\n{_ADAPT_TO_CARD}"


def _backend(device: str, sample_rate: int, period: int) -> str:
    if period & (period - 1):
        raise ValueError(f"period must be a power of two, such as 512 or 1024, not {period}.")
    if device == "dummy":
        return f"dummy -r {sample_rate} -p {period}"
    return " ".join(alsa_backend("${DEVICE}", sample_rate, period, periods=3))
