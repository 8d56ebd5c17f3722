"""Tests that run in real time come last, and get two more tries.

A test is `realtime` if it has that mark, or uses a fixture that starts a server.
`pytest -m "not realtime"` runs the others, which need neither JACK nor a sound device.
"""

import pytest

_REALTIME_FIXTURES = {"boot", "bridge", "off_the_network", "stock"}


def _is_realtime(item):
    return item.get_closest_marker("realtime") is not None


def pytest_configure(config):
    config.addinivalue_line("markers", "realtime: runs a sound server in real time")


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        if not _REALTIME_FIXTURES.isdisjoint(item.fixturenames):
            item.add_marker(pytest.mark.realtime)
    items.sort(key=_is_realtime)  # so that they do not compete with the heavy ones
    for item in filter(_is_realtime, items):
        item.add_marker(pytest.mark.flaky(reruns=2))
