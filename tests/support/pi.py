"""A stand-in for a Pi after `pi-setup --ssh-user`: arm64 scsynth under qemu, and an sshd.

Both listen on loopback. The Pi's file system is a temporary folder, and its accounts exist only in
a mount namespace, so nothing of this machine's or of ~/.ssh is read or changed.
"""

import os
import re
import shlex
import signal
import socket
import subprocess
from contextlib import ExitStack

import psutil

from scbridge.cli.commands import pi_setup
from scbridge.sc.audio.jack import dummy_backend, one_client_at_a_time
from scbridge.sc.engines.listing import LOOPBACK, free_port
from scbridge.sc.plugins.protocol import FOLDER_VARIABLE
from scbridge.sc.plugins.remote import REMOTE_FOLDER
from scbridge.sc.processes.child import Child
from support.arm64 import unpacked
from support.servers import wait_until
from support.tools import require

_JACK = "scbridge-pi"  # always the same, as JACK never forgets the name of a server that crashed


def units(text):
    return dict(re.findall(r"system/(\S+) <<'UNIT'\n(.*?\n)UNIT\n", text, re.DOTALL))


def values(unit, key):
    lines = re.findall(f"^{key}=(.*)", unit.replace("\\\n", " "), re.MULTILINE)
    return shlex.split(" ".join(lines))


def in_namespace(setup, *command):
    return ["unshare", "-rm", "sh", "-ec", f'{setup}; exec "$@"', "sh", *map(str, command)]


def start(command, sign, **options):
    child = Child(command, **options)
    wait_until(lambda: sign in "".join(list(child.lines)) or not child.running, 60)
    assert child.running, child.last_lines(20)
    return child


class Sshd:
    """`arguments` are those by which ssh logs in to it. Its sessions get `environment`."""

    def __init__(self, folder, environment):
        require("ssh", "ssh-keygen", "unshare")
        self._folder, self._root = folder, unpacked("sshd")
        folder.mkdir()
        with socket.create_server((LOOPBACK, 0)) as probe:
            port = probe.getsockname()[1]
        for key in ("host", "user"):
            keygen = ["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key]
            subprocess.run(keygen, check=True)
        (folder / "passwd").write_text(f"pi:*:1000:1000::{folder}:/bin/sh\n")
        (folder / "known").write_text(f"[{LOOPBACK}]:{port} {(folder / 'host.pub').read_text()}")
        # Later releases of OpenSSH are several programs.
        parts = [
            f"Sshd{part.title()}Path {path}"
            for part in ("session", "auth")
            for path in self._root.glob(f"usr/lib/openssh/sshd-{part}")
        ]
        server = [f"ListenAddress {LOOPBACK}:{port}", f"HostKey {folder}/host", "PidFile none"]
        server += [f"AuthorizedKeysFile {folder}/user.pub", "StrictModes no", "UsePAM no"]
        server += ["AuthenticationMethods publickey", f"SetEnv {environment}", *parts]
        client = [f"HostName {LOOPBACK}", f"Port {port}", "User pi", "BatchMode yes"]
        client += [f"IdentityFile {folder}/user", "IdentitiesOnly yes", "IdentityAgent none"]
        client += [f"UserKnownHostsFile {folder}/known", "GlobalKnownHostsFile none"]
        for name, lines in (("sshd_config", server), ("ssh_config", client)):
            (folder / name).write_text("\n".join([*lines, ""]))
        self.arguments = ["-F", str(folder / "ssh_config"), LOOPBACK]
        self.start()

    def start(self):
        as_pi = "unshare", "--map-user=1000", "--map-group=1000"
        sshd = self._root / "usr/sbin/sshd", "-D", "-e", "-f", self._folder / "sshd_config"
        command = in_namespace(f"mount --bind {self._folder}/passwd /etc/passwd", *as_pi, *sshd)
        libraries = os.pathsep.join(map(str, self._root.glob("**/*-linux-gnu")))
        self._child = start(command, "Server listening", env={"LD_LIBRARY_PATH": libraries})

    @property
    def logins(self):
        return "".join(list(self._child.lines)).count("Accepted publickey")

    def close(self):
        """End its sessions too, as a power cut would."""
        if self._child.running:
            for session in psutil.Process(self._child.pid).children(recursive=True):
                session.kill()
        self._child.stop()


class Pi(ExitStack):
    """It runs the set-up script's own lines for native code, and its unit's own command line."""

    def __init__(self, root):
        super().__init__()
        self.port, self.plugins = free_port(), root / REMOTE_FOLDER.lstrip("/")
        self.files = root / "var/lib/scsynth"
        settings = {"listen": None, "device": "dummy", "sample_rate": 48000, "period": 1024}
        text = pi_setup.text(port=self.port, ssh_user="pi", **settings)
        text = re.sub("(/var/lib|/usr/local/lib)/", rf"{root}\1/", text)
        install = text[text.index("# Native code") : text.index("cat >/etc/systemd")]
        install = install.replace("-o pi", f"-o {os.getuid()}")
        subprocess.run(["sh", "-ec", f"machine=arm64\n{install}"], check=True)
        self.files.mkdir()
        self._unit = units(text)["scbridge-scsynth.service"]
        self._scsynth = None
        with ExitStack() as stack:
            self.sshd = Sshd(root / "ssh", f"{FOLDER_VARIABLE}={self.plugins}")
            stack.callback(self.sshd.close)
            jackd = unpacked("jackd"), "-r", "-S", "-n", _JACK, "-d", *dummy_backend()
            leftovers = [f"/dev/shm/jack_sem.*_{_JACK}_*"]
            jack = start(in_namespace("true", *jackd), "self-connect-mode", leftovers=leftovers)
            stack.callback(jack.stop)
            stack.callback(lambda: self._scsynth and self._scsynth.stop())
            self.start()
            self.push(stack.pop_all())

    def start(self, *, sandboxed=True):
        """The unit's ProtectSystem makes the folder of plugins read-only, as a mount does here."""
        command = [str(unpacked("scsynth")), *values(self._unit, "ExecStart")[1:]]
        mount = f"mount --bind -o ro {self.plugins} {self.plugins}"
        command = in_namespace(mount if sandboxed else "true", *command)
        env = dict(one.split("=") for one in values(self._unit, "Environment"))
        env |= {"JACK_DEFAULT_SERVER": _JACK, "HOME": os.devnull}
        leftovers = [f"/dev/shm/SuperColliderServer_{self.port}"]
        with one_client_at_a_time():
            self._scsynth = start(command, "server ready", env=env, leftovers=leftovers)

    def kill(self):
        os.kill(self._scsynth.pid, signal.SIGKILL)
        self._scsynth.stop()
