"""A terminal in tmux, which shows the screen as a user sees it."""

import re
import subprocess
import time

from scbridge.sc.monotonic import monotonic


class Screen:
    def __init__(self, socket, environment):
        self._socket, self._environment = socket, environment

    def tmux(self, *arguments):
        command = ["tmux", "-f", "/dev/null", "-S", self._socket, *arguments]
        done = subprocess.run(command, env=self._environment, capture_output=True, text=True)
        return done.stdout

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def shows(self, pattern):
        deadline = monotonic() + 30
        while True:
            lines = self.tmux("capture-pane", "-p", "-J", "-S", "-").rstrip().splitlines()
            text = "\n".join(line.rstrip() for line in lines)
            if re.search(pattern, text):
                return text
            has_left = re.search(r"^left", text, re.MULTILINE)
            assert monotonic() < deadline and not has_left, f"no {pattern!r} in:\n{text}"
            time.sleep(0.03)

    def prompts(self, after=""):
        return self.shows(rf"(?s){after}.*\n(>>>|In \[\d+\]:)(\n+bar [^\n]*)?\Z")

    def enter(self, *lines):
        """Paste and run one statement."""
        self.tmux("set-buffer", "\n".join(lines))
        self.tmux("paste-buffer", "-p")
        self.press(*["Enter"] * min(len(lines), 2))
        return self.prompts(re.escape(lines[-1].strip()))
