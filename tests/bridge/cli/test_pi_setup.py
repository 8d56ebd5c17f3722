import os
import subprocess
import sys

import numpy as np
import pytest

import scbridge as sb
from scbridge.cli.commands import pi_setup
from scbridge.patterns import Pbind
from scbridge.sc import osc
from scbridge.sc.audio.alsa_cards import CARDS, device_for_jackd
from scbridge.sc.audio.jack import Jack, one_client_at_a_time
from scbridge.sc.engines.listing import free_port
from scbridge.sc.processes.child import Child
from support.pi import units, values
from support.servers import wait_until
from support.sound import pitch
from support.tools import require

DEFAULTS = {"listen": None, "port": 57110, "device": "hw:0", "sample_rate": 48000, "period": 1024}


def script(**settings):
    return pi_setup.text(**DEFAULTS | settings)


def test_it_listens_beyond_loopback_only_when_told_to():
    assert "-B 127.0.0.1 " in script() and "--listen" in script()
    opened = script(listen="0.0.0.0")
    assert "-B 0.0.0.0 " in opened and "trusted network" in opened


def test_it_takes_native_code_only_when_told_to_and_only_on_64_bits():
    require("sh")
    assert "PLUGIN" not in script() and "SCBRIDGE_PLUGINS=" in script(ssh_user="pi")
    checks = script(ssh_user="pi").partition("device=")[0]
    on_32_bits = f"dpkg() {{ echo armhf; }}\n{checks}"
    done = subprocess.run(["sh"], input=on_32_bits, text=True, capture_output=True)
    assert done.returncode == 1 and "needs a 64-bit system" in done.stderr


@pytest.mark.parametrize(("listen", "ssh_user"), [(None, None), ("192.0.2.7", "pi")])
def test_systemd_accepts_the_units_and_finds_them_confined(tmp_path, listen, ssh_user):
    require("systemd-analyze", "scsynth", "jackd")
    text = script(listen=listen, ssh_user=ssh_user, device="hw:CARD=Headphones,DEV=0")
    subprocess.run(["sh", "-n"], input=text, text=True, check=True)
    for name, unit in units(text).items():
        (tmp_path / name).write_text(unit)
        assert values(unit, "User") == ["scsynth"] and values(unit, "Restart") == ["always"]
    files = list(tmp_path.iterdir())
    verdict = subprocess.run(["systemd-analyze", "verify", *files], capture_output=True, text=True)
    assert len(files) == 2 and verdict.returncode == 0 and "scbridge" not in verdict.stderr
    # Exposure is scored from 0 to 100, and a unit with no sandbox gets over 90.
    security = ["systemd-analyze", "security", "--offline=yes", "--threshold=30"]
    subprocess.run([*security, *files], capture_output=True, check=True)


@pytest.mark.parametrize(
    "bad",
    [
        {"listen": "my pi"},
        {"listen": ""},
        {"port": 80},
        {"device": "hw:0\nUser=root"},
        {"device": "hw:0\n"},
        {"period": 1000},
        {"sample_rate": 0},
        {"ssh_user": "pi; reboot"},
        {"ssh_user": "scsynth"},
    ],
)
def test_bad_settings_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        script(**bad)


@pytest.fixture
def cards(tmp_path):
    """/proc/asound on a Pi 5 with a USB microphone, two USB interfaces and a HAT."""
    streams = {
        "Mic": "Capture:\n    Channels: 1\n",
        "Four": "Playback:\n    Channels: 4\nCapture:\n    Channels: 2\n",
        "Either": "Playback:\n    Channels: 12\n    Channels: 2\n",
    }
    for number, name in enumerate(["vc4hdmi0", "vc4hdmi1", "Mic", "Four", "Either", "hat"]):
        folder = tmp_path / f"card{number}"
        (folder / ("pcm0c" if name == "Mic" else "pcm0p")).mkdir(parents=True)
        (folder / "id").write_text(f"{name}\n")
        (tmp_path / name).symlink_to(folder)
        if name in streams:
            (folder / "stream0").write_text(streams[name])
    return tmp_path


@pytest.mark.skipif(sys.platform != "linux", reason="ALSA is Linux's")
@pytest.mark.parametrize(
    ("asked", "opened"),
    [
        ("hw:0", "hdmi:vc4hdmi0"),
        ("hw:1,0", "hdmi:vc4hdmi1"),
        ("hw:CARD=vc4hdmi1,DEV=0", "hdmi:vc4hdmi1"),
        ("hw:Four", "plughw:Four"),
        ("hw:Either", "hw:Either"),
        ("hw:5", "hw:5"),
        ("hw:absent", "hw:absent"),
        ("sysdefault:vc4hdmi0", "sysdefault:vc4hdmi0"),
    ],
)
def test_the_script_and_a_local_jackd_open_a_card_in_a_way_that_it_takes(cards, asked, opened):
    choice = script(device=asked).partition("apt update")[0]
    choice = choice.replace(CARDS, str(cards)).replace("/etc/default", str(cards))
    done = subprocess.run(["sh"], input=choice, text=True, capture_output=True, check=True)
    assert (cards / "scbridge-jack").read_text() == f"DEVICE={opened}\n"
    assert ("no card" in done.stderr) == ("absent" in asked)
    assert device_for_jackd(asked, cards=cards) == opened


@pytest.mark.skipif(sys.platform != "linux", reason="ALSA is Linux's")
def test_a_local_jackd_takes_hdmi_only_when_no_other_card_plays(cards):
    assert device_for_jackd(None, outputs=4, cards=cards) == "hw:Four"
    for name in ("Four", "Either", "hat"):
        (cards / name / "pcm0p").rmdir()
    assert device_for_jackd(None, cards=cards) == "hdmi:vc4hdmi0"


@pytest.mark.realtime
def test_jackd_opens_two_channels_of_an_iec958_converter(tmp_path, monkeypatch, request):
    require("jackd")
    # As ALSA defines hdmi: for a Pi, but with a pipe in place of the card.
    frames = tmp_path / "frames"
    at_a_cards_pace = "while [ $(head -c 8192 | wc -c) != 0 ]; do sleep 0.02; done"
    (tmp_path / "alsa.conf").write_text(f"""
        pcm.hdmi {{
            @args [ CARD ] @args.CARD.type string
            type iec958
            slave.format IEC958_SUBFRAME_LE
            slave.pcm {{
                type file file "|head -c 4096 >{frames}; {at_a_cards_pace}" slave.pcm.type null
            }}
        }}
    """)
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "alsa.conf"))
    monkeypatch.setenv("JACK_NO_AUDIO_RESERVATION", "1")
    jackd = values(units(script())["scbridge-jack.service"], "ExecStart")
    assert "-i 0 -o 2" in " ".join(jackd)
    backend = [word.replace("${DEVICE}", "hdmi:vc4hdmi0") for word in jackd]
    request.addfinalizer(Jack(backend[backend.index("-d") + 1 :]).stop)
    wait_until(lambda: frames.exists() and frames.stat().st_size == 4096)
    # The low bits of a subframe say that it starts a block (8), or is a left (2) or right one (4).
    assert (np.fromfile(frames, "<u4")[:6] & 15).tolist() == [8, 4, 2, 4, 2, 4]


@pytest.mark.realtime
def test_the_units_command_line_plays_on_one_login_and_writes_no_file_elsewhere(
    tmp_path, listen, request
):
    require("scsynth", "jackd")
    port, lines = free_port(), []
    jack_unit, unit = units(script(port=port, device="dummy")).values()
    jackd = values(jack_unit, "ExecStart")
    jack = Jack(jackd[jackd.index("-d") + 1 :])
    request.addfinalizer(jack.stop)
    env = dict(one.split("=") for one in values(unit, "Environment")) | jack.env
    # Like the unit it must have no home to write to, even when the tests run as root.
    env["HOME"] = os.devnull
    with one_client_at_a_time():
        leftovers = [f"/dev/shm/SuperColliderServer_{port}"]
        scsynth = Child(
            values(unit, "ExecStart"), env=env, on_line=lines.append, leftovers=leftovers
        )
        request.addfinalizer(scsynth.stop)
        wait_until(lambda: "server ready" in "".join(lines) or not scsynth.running)
    assert scsynth.running, lines

    with sb.connect("127.0.0.1", port, latency=0.4) as bridge:
        server = bridge._session.server
        buffer = bridge.upload(np.ones(8))
        heard = listen(bridge)
        bridge.play(Pbind(instrument="rpm", beta=0, freq=440), quant=0)
        bridge.wait(0.4)
        assert pitch(heard()[-9600:, 0]) == pytest.approx(440, abs=1)
        assert len(server._client._clients) == 1 and server._client.buffers.spare > 500
        with pytest.raises(sb.BridgeError):
            server.do([osc.message("/b_write", buffer.id, str(tmp_path / "x.wav"), "wav", "float")])
        assert not (tmp_path / "x.wav").exists()
