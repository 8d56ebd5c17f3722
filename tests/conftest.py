pytest_plugins = ["support.realtime"]
