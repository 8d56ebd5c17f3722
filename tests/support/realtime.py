"""A pytest plug-in: real-time tests come last, and are run again only after a dropout.

A test is `realtime` if it has that mark, or uses a fixture that starts a server.
`pytest -m "not realtime"` runs the others, which need neither JACK nor a sound device.

A shared machine takes the processor away at any time. That moves onsets and cuts recordings,
through no fault of the code. Any other failure may be a race, which a second try would hide.
"""

import pytest

from support.dropouts import PAUSE, XRUN, DropoutLog

RERUNS = 2
REALTIME_FIXTURES = {"boot", "bridge", "desktop", "off_the_network", "stock"}
LOG = pytest.StashKey[DropoutLog]()
_EVIDENCE = pytest.StashKey[list]()
_LINES_SHOWN = 4


def _mark_of(item):
    return item.get_closest_marker("realtime")


def pytest_configure(config):
    config.addinivalue_line(
        "markers",
        "realtime(causes_xruns=False): runs a sound server in real time. The xruns of a test that "
        "causes some itself do not earn it a rerun",
    )


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        if not (_mark_of(item) or REALTIME_FIXTURES.isdisjoint(item.fixturenames)):
            item.add_marker(pytest.mark.realtime)
        if _mark_of(item):
            evidence = item.stash[_EVIDENCE] = []
            item.add_marker(pytest.mark.flaky(reruns=RERUNS, condition=_is_there(evidence)))
    # Last, so that they do not compete with the heavy ones.
    items.sort(key=lambda item: _mark_of(item) is not None)


def _is_there(evidence):
    return lambda: bool(evidence)


@pytest.hookimpl(tryfirst=True)  # before any fixture starts a jackd
def pytest_runtest_setup(item):
    if _EVIDENCE in item.stash:
        if LOG not in item.config.stash:
            item.config.stash[LOG] = DropoutLog()
            item.config.add_cleanup(item.config.stash[LOG].close)
        item.config.stash[LOG].news()  # those were an earlier test's
        item.stash[_EVIDENCE].clear()


@pytest.hookimpl(wrapper=True, trylast=True)  # before the decision to rerun
def pytest_runtest_makereport(item, call):
    report = yield
    if _EVIDENCE in item.stash and LOG in item.config.stash:
        ignored = (XRUN,) if _mark_of(item).kwargs.get("causes_xruns") else ()
        if call.when == "teardown":
            ignored = (XRUN, PAUSE)  # too late to have done harm; a fixture reports on the past
        news = item.config.stash[LOG].news()
        item.stash[_EVIDENCE] += [line for line in news if not line.startswith(ignored)]
        report.attempt = (item.nodeid, getattr(item, "execution_count", 1))
        report.dropouts = list(item.stash[_EVIDENCE])
    return report


def pytest_terminal_summary(terminalreporter):
    reports = [one for some in terminalreporter.stats.values() for one in some]
    reports = [report for report in reports if hasattr(report, "dropouts")]
    failures = [report for report in reports if report.outcome in ("rerun", "failed")]
    if failures:
        terminalreporter.section("dropouts during real-time tests that failed")
    for failure in failures:
        evidence = max((one.dropouts for one in reports if one.attempt == failure.attempt), key=len)
        crash = getattr(failure.longrepr, "reprcrash", failure.longrepr)
        terminalreporter.line(f"{failure.outcome.upper()} {failure.nodeid}")
        terminalreporter.line(f"  failure: {str(crash).splitlines()[0]}")
        for line in evidence[:_LINES_SHOWN] or ["no dropout was seen, so it was not run again"]:
            terminalreporter.line(f"  {line}")
        if evidence[_LINES_SHOWN:]:
            terminalreporter.line(f"  and {len(evidence) - _LINES_SHOWN} more")
