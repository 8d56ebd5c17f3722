"""Systems that no test can run on, from the files and the output that they have."""

import json
import platform
import sys

import pytest

from scbridge.sc import packages
from scbridge.sc.audio import alsa_cards, alsa_plugins, coreaudio
from scbridge.sc.audio.devices import AudioDevice, find_device
from scbridge.sc.engines.log import EngineLog, portaudio_devices

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="about Linux")


@on_linux
@pytest.mark.parametrize(
    "folders",
    [[f"usr/lib/{platform.machine()}-linux-gnu"], ["usr/lib64", "usr/lib"], ["usr/lib"]],
    ids=["Debian and Ubuntu", "Fedora, with 32 bits too", "Arch"],
)
def test_alsa_plug_ins_are_found(folders, tmp_path, monkeypatch):
    monkeypatch.delenv("ALSA_PLUGIN_DIR", raising=False)
    for folder in folders:
        (tmp_path / folder / "alsa-lib").mkdir(parents=True)
        (tmp_path / folder / "alsa-lib/libasound_module_pcm_pipewire.so").touch()
    assert alsa_plugins.plugin_folder("pipewire", tmp_path) == tmp_path / folders[0] / "alsa-lib"
    assert alsa_plugins.plugin_folder("pulse", tmp_path) is None


@on_linux
@pytest.mark.parametrize(
    ("release", "advice"),
    [
        ({"ID": "linuxmint", "ID_LIKE": "ubuntu debian"}, "sudo apt install libasound2-plugins"),
        ({"ID": "fedora"}, "sudo dnf install alsa-plugins-pulseaudio"),
        ({"ID": "manjaro", "ID_LIKE": "arch"}, "sudo pacman -S pulseaudio-alsa"),
        ({"ID": "nixos"}, "Debian calls it libasound2-plugins"),
    ],
)
def test_advice_is_for_this_distribution(release, advice, monkeypatch):
    monkeypatch.setattr(platform, "freedesktop_os_release", lambda: release)
    assert packages.how_to_install("pulse") == advice


def test_cards_are_listed_by_what_they_can_do(tmp_path):
    (tmp_path / "cards").write_text(
        " 0 [PCH            ]: HDA-Intel - HDA Intel PCH\n      HDA Intel PCH at 0xf7f1 irq 33\n"
        " 1 [Mic            ]: USB-Audio - Desk Mic\n      Desk Mic at usb-1, full speed\n"
    )
    for folder, name, pcms in [("card0", "PCH", ["pcm0p", "pcm0c"]), ("card1", "Mic", ["pcm0c"])]:
        for pcm in pcms:
            (tmp_path / folder / pcm).mkdir(parents=True)
        (tmp_path / folder / "id").write_text(f"{name}\n")
    outputs, inputs = alsa_cards.card_devices(tmp_path)
    assert [one.name for one in outputs] == ["HDA Intel PCH (hw:PCH)"]
    assert [one.name for one in inputs] == ["HDA Intel PCH (hw:PCH)", "Desk Mic (hw:Mic)"]


def test_a_macs_devices():
    items = [
        {"_name": "Microphone", "coreaudio_device_input": 1},
        {"_name": "Interface", "coreaudio_device_input": 2, "coreaudio_device_output": 4},
        {
            "_name": "Speakers",
            "coreaudio_device_output": 2,
            "coreaudio_default_audio_output_device": "spaudio_yes",
        },
    ]
    outputs, inputs = coreaudio.parse(json.dumps({"SPAudioDataType": [{"_items": items}]}).encode())
    assert [(one.name, one.is_default) for one in outputs] == [
        ("Interface", False),
        ("Speakers", True),
    ]
    assert [one.name for one in inputs] == ["Microphone", "Interface"]


def test_portaudios_devices_in_the_old_and_the_new_form():
    lines = [
        "- MME : Line (USB)   (device #0 with 2 ins 0 outs)",
        "- MME : Speakers (2- USB)",
        "(0 ins, 2 outs)",
        "Out: MME : Speakers (2- USB)",
        "Latency (in/out): 0.000 / 0.091 sec",
    ]
    outputs, inputs = portaudio_devices(lines)
    assert outputs == [AudioDevice("MME : Speakers (2- USB)", is_default=True)]
    assert inputs == [AudioDevice("MME : Line (USB)")]
    log = EngineLog(pytest.fail)
    for line in lines:
        log.read(line)
    assert (log.output, log.output_latency) == ("MME : Speakers (2- USB)", 0.091)


def test_of_a_devices_interfaces_on_windows_wasapi_is_chosen():
    interfaces = ("MME", "Windows DirectSound", "Windows WASAPI", "Windows WDM-KS")
    outputs = portaudio_devices(f"- {one} : USB   (0 ins, 2 outs)" for one in interfaces).outputs
    assert find_device("usb", outputs).id == "Windows WASAPI : USB"
    assert find_device("mme", outputs).id == "MME : USB"


def test_a_whole_name_wins_and_then_the_default_device():
    devices = [AudioDevice("usb 2"), AudioDevice("usb 3", is_default=True), AudioDevice("usb")]
    assert [find_device(name, devices) for name in ("USB", "sb", "2", "4")] == [
        devices[2],
        devices[1],
        devices[0],
        None,
    ]
