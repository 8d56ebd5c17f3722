import pytest

from scbridge.patterns.core.environment import environment
from support.patterns import RecordingOutput


@pytest.fixture(autouse=True)
def no_names():
    environment.forget_names()
    yield
    environment.forget_names()


@pytest.fixture
def output():
    recording = RecordingOutput(seed=1)
    environment.open(recording)
    yield recording
    environment.close(recording)
