import pytest

from scbridge.patterns.players import output as stage_module
from scbridge.patterns.players.definitions import forget_definitions
from support.patterns import RecordingStage


@pytest.fixture(autouse=True)
def clean_slate(monkeypatch):
    monkeypatch.setattr(stage_module, "find_stage", lambda: None)
    forget_definitions()
    yield
    forget_definitions()


@pytest.fixture
def stage(monkeypatch, clean_slate):
    recording = RecordingStage(seed=1)
    monkeypatch.setattr(stage_module, "find_stage", lambda: recording)
    return recording
