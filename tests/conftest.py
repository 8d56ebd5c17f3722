import signal

pytest_plugins = ["support.realtime"]

# A shell starts a background job with Ctrl-C ignored, which the commands under test would inherit.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption(
        "--arm64", action="store_true", help="Run the tests marked arm64, and no other."
    )


def pytest_collection_modifyitems(config, items):
    wanted = config.getoption("--arm64")
    others = [item for item in items if bool(item.get_closest_marker("arm64")) != wanted]
    config.hook.pytest_deselected(items=others)
    items[:] = [item for item in items if bool(item.get_closest_marker("arm64")) == wanted]
