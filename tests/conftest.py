import signal

pytest_plugins = ["support.realtime"]
APART = ("arm64", "long")  # each has a make target of its own

# A shell starts a background job with Ctrl-C ignored, which the commands under test would inherit.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    for name in APART:
        about = f"Run the tests marked {name}, and no other."
        parser.addoption(f"--{name}", action="store_true", help=about)


def pytest_collection_modifyitems(config, items):
    def is_wanted(item):
        return all(bool(item.get_closest_marker(one)) == config.getoption(one) for one in APART)

    config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item)])
    items[:] = filter(is_wanted, items)
