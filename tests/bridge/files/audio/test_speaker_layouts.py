import io
import struct

import numpy as np
import pytest
import soundfile

import scbridge as sb
from scbridge.files.audio.reader import read_sound
from scbridge.files.audio.writer import open_writer
from support.sound import level_at, one_note

RATE = 48_000
H = 0.5**0.5
L, R, C, LFE, LS, RS, CS = (1, 0), (0, 1), (H, H), (0, 0), (H, 0), (0, H), (0.5, 0.5)


def encode(container, channels, subtype=None):
    """Channel n holds a tone of 200 * (n + 1) Hz."""
    tones = 0.1 * np.sin(
        2 * np.pi * np.outer(np.arange(9600) / RATE, 200 * np.arange(1, channels + 1))
    )
    stream = io.BytesIO()
    soundfile.write(stream, tones, RATE, subtype, format=container)
    return stream.getvalue()


def masked(channels, mask):
    data = encode("WAVEX", channels)
    return data[:40] + struct.pack("<I", mask) + data[44:]


def b_format():
    data = masked(4, 0)
    return data[:44] + bytes.fromhex("010000002107d3118644c8c1ca000000") + data[60:]


def core_audio(tag, channels, mask=0, labels=()):
    described = b"".join(struct.pack(">I16x", label) for label in labels)
    return struct.pack(">HHII", tag, channels if tag > 1 else 0, mask, len(labels)) + described


def aiff(channels, layout):
    form = encode("AIFF", channels)[8:] + b"CHAN" + struct.pack(">I", len(layout)) + layout
    return b"FORM" + struct.pack(">I", len(form)) + form


def caf(channels, layout):
    data = encode("CAF", channels)
    return data[:52] + b"chan" + struct.pack(">q", len(layout)) + layout + data[52:]


def flac(channels, mask):
    data, comment = encode("FLAC", channels), b"WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x%04X" % mask
    assert data[42] & 0x7F == 4  # the comments, which are replaced
    body = struct.pack("<III", 0, 1, len(comment)) + comment
    return data[:43] + len(body).to_bytes(3) + body + data[46 + int.from_bytes(data[43:46]) :]


@pytest.fixture
def gains(tmp_path):
    def measure(data, channels):
        (tmp_path / "hall").write_bytes(data)
        mixed = read_sound(tmp_path / "hall", mix=True)[0][2400:7200]
        bins = np.fft.rfft(mixed, axis=0)[20 : 20 * channels + 1 : 20]
        return -bins.imag / 240

    return measure


def at_unit_level(speakers):
    return pytest.approx(np.array(speakers) / np.sum(speakers, axis=0).max(), abs=0.02)


STATED = {
    "WAV 5.1": (masked(6, 0x3F), [L, R, C, LFE, LS, RS]),
    "WAV 2.1": (masked(3, 0x0B), [L, R, LFE]),
    "WAV LCRS": (masked(4, 0x107), [L, R, C, CS]),
    "WAV 7.1": (masked(8, 0x63F), [L, R, C, LFE, LS, RS, LS, RS]),
    "WAV with a short mask": (masked(3, 0x03), [L, R, C]),
    "FLAC 3.0": (encode("FLAC", 3), [L, R, C]),
    "FLAC 6.1": (encode("FLAC", 7), [L, R, C, LFE, CS, LS, RS]),
    "FLAC with a mask": (flac(4, 0x107), [L, R, C, CS]),
    "Vorbis 3.0": (encode("OGG", 3), [L, C, R]),
    "Vorbis 5.1": (encode("OGG", 6), [L, C, R, LS, RS, LFE]),
    "Opus 5.0": (encode("OGG", 5, "OPUS"), [L, C, R, LS, RS]),
    "AIFF with a tag": (aiff(6, core_audio(124, 6)), [C, L, R, LS, RS, LFE]),
    "AIFF with a mask": (aiff(3, core_audio(1, 3, 0x0B)), [L, R, LFE]),
    "CAF with labels": (caf(3, core_audio(0, 3, labels=[3, 2, 1])), [C, R, L]),
}


@pytest.mark.parametrize("name", STATED)
def test_a_stated_layout_is_mixed_by_its_speakers(gains, caplog, name):
    data, speakers = STATED[name]
    assert gains(data, len(speakers)) == at_unit_level(speakers)
    assert not caplog.messages


@pytest.mark.parametrize(
    ("container", "speakers", "order"),
    [
        ("WAV", [L, R, C], "L R C"),
        ("WAV", [L, R, C, LFE, LS, RS], "L R C LFE Ls Rs"),
        ("AIFF", [L, L, C, R, R, CS], "L L C R R Cs"),
        ("WAV", [L, R] * 5, "L R L R L R L R ..."),
    ],
)
def test_a_layout_that_is_assumed_is_named(gains, caplog, container, speakers, order):
    assert gains(encode(container, len(speakers)), len(speakers)) == at_unit_level(speakers)
    (warning,) = caplog.messages
    assert f"mixed to stereo as {order}. To choose" in warning


@pytest.mark.parametrize("name", ["stems.wav", "stems.aiff"])
def test_the_channels_of_a_render_are_stereo_pairs(tmp_path, gains, caplog, name):
    with open_writer(tmp_path / name, RATE, 6) as file:
        file.write(soundfile.read(io.BytesIO(encode("WAV", 6)))[0])
    assert gains((tmp_path / name).read_bytes(), 6) == at_unit_level([L, R] * 3)
    assert not caplog.messages


def test_ambisonics_is_heard_through_two_cardioids(gains):
    cardioids = np.array([(H, H), (0, 0), (0.5, -0.5), (0, 0)])
    assert gains(b_format(), 4) == pytest.approx(cardioids, abs=1e-3)


def test_a_sample_has_its_centre_in_the_middle(tmp_path):
    (tmp_path / "hall.wav").write_bytes(masked(6, 0x3F))
    left, right = one_note(sb.sample(tmp_path / "hall.wav"), amp=1)[:9600].T
    assert [level_at(side, 600) for side in (left, right)] == pytest.approx([0.029] * 2, abs=1e-3)
    assert level_at(right, 200) < 1e-4


def test_two_channels_are_left_as_they_are(gains):
    assert gains(masked(2, 0x0C), 2) == at_unit_level([L, R])
