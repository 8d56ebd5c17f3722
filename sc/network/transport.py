"""Sockets to a server: UDP by choice, TCP when it offers nothing else."""

import contextlib
import ctypes
import ipaddress
import select
import socket
import struct
import sys
import threading
import time
import zlib
from dataclasses import dataclass

from scbridge.sc.monotonic import monotonic

# A killed client cannot log out, and only its own address can reclaim its login. So each client
# binds to the first free block of ports, from one that follows from the server's address. Clients
# of other servers should seldom start at the same block: they would come and go in between.
PORTS_PER_CLIENT = 64
_BLOCKS = range(10240, 30720, PORTS_PER_CLIENT)
_SO_TIMESTAMP = 29  # Linux
_TIMEVAL = struct.Struct("@ll")

if sys.platform != "win32":
    # PyDLL keeps the interpreter lock, which socket.send would give away for a switch interval.
    _send = ctypes.PyDLL(None).send
    _send.argtypes = (ctypes.c_int, ctypes.c_char_p, ctypes.c_size_t, ctypes.c_int)
    _send.restype = ctypes.c_ssize_t


@dataclass(frozen=True)
class Endpoint:
    ip: str
    port: int
    protocol: str = "udp"

    @property
    def family(self) -> socket.AddressFamily:
        return socket.AF_INET6 if ":" in self.ip else socket.AF_INET

    @property
    def loopback(self) -> bool:
        return ipaddress.ip_address(self.ip).is_loopback


def resolve(host: str, seconds: float) -> list[str]:
    """The addresses of `host`, IPv4 first; none if the lookup fails or takes too long."""
    found: list[str] = []

    def look_up() -> None:
        # Asked apart, as an mDNS responder may leave the question for IPv6 unanswered for seconds.
        for family in (socket.AF_INET, socket.AF_INET6):
            with contextlib.suppress(OSError, UnicodeError):
                answers = socket.getaddrinfo(host, None, family, socket.SOCK_DGRAM)
                found.extend(str(answer[4][0]) for answer in answers)
                return

    thread = threading.Thread(target=look_up, name="scbridge lookup", daemon=True)
    thread.start()
    thread.join(seconds)
    return list(found)


class Transport:
    """One socket. Sending never raises: a packet that cannot leave is lost like any other."""

    def __init__(
        self, endpoint: Endpoint, local_port: int | None = None, seconds: float = 1.0
    ) -> None:
        self.endpoint = endpoint
        self.reliable = endpoint.protocol == "tcp"
        self.broken = False  # the server hung up, or this end is closed
        self._lock = threading.Lock()
        self._unread = bytearray()
        self._unsent = bytearray()
        kind = socket.SOCK_STREAM if self.reliable else socket.SOCK_DGRAM
        self._socket = socket.socket(endpoint.family, kind)
        try:
            if self.reliable:
                self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            else:
                self._prepare_udp(local_port)
            self._socket.settimeout(seconds)
            self._socket.connect((endpoint.ip, endpoint.port))
        except OSError:
            self._socket.close()
            raise
        self._socket.setblocking(False)
        self.local_port: int = self._socket.getsockname()[1]

    def _prepare_udp(self, local_port: int | None) -> None:
        inbox = 1 << 22 if local_port is None else 1 << 15  # a further login's is seldom read
        for option, size in ((socket.SO_RCVBUF, inbox), (socket.SO_SNDBUF, 1 << 20)):
            with contextlib.suppress(OSError):
                self._socket.setsockopt(socket.SOL_SOCKET, option, size)
        if sys.platform == "linux":
            self._socket.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMP, 1)
        first = zlib.crc32(repr(self.endpoint).encode()) % len(_BLOCKS)
        blocks = [*_BLOCKS[first:], *_BLOCKS[:first]]
        for port in blocks if local_port is None else [local_port]:
            with contextlib.suppress(OSError, OverflowError):
                if port != self.endpoint.port:
                    self._socket.bind((self.endpoint.ip if self.endpoint.loopback else "", port))
                    return

    def send(self, packet: bytes) -> None:
        if self.reliable:
            with self._lock:
                if not self.broken:
                    self._unsent += struct.pack(">i", len(packet)) + packet
                    self._drain()
        # A datagram needs no lock, for which the scheduler would queue behind uploads.
        elif not self.broken and self._write(packet) < 0:
            self._write(packet)  # the first try may only have collected an earlier error

    def _write(self, data: bytes) -> int:
        if sys.platform != "win32":
            return int(_send(self._socket.fileno(), data, len(data), 0))
        try:
            return self._socket.send(data)
        except OSError:
            return -1

    def _drain(self) -> None:
        while self._unsent and (sent := self._write(bytes(self._unsent[: 1 << 16]))) > 0:
            del self._unsent[:sent]

    def receive(self, seconds: float) -> list[tuple[bytes, float]]:
        """Packets with their monotonic times of arrival, waiting up to `seconds` for the first."""
        try:
            try:
                return self._read()
            except BlockingIOError:
                self._wait(seconds)
                return self._read()
        except BlockingIOError:
            pass
        except (OSError, ValueError):
            self.broken |= self.reliable
            time.sleep(min(seconds, 0.01))
        return []

    def _wait(self, seconds: float) -> None:
        if self._unsent:
            with self._lock:
                self._drain()
            seconds = min(seconds, 0.002)
        if sys.platform == "win32":
            select.select([self._socket], [], [], seconds)
        else:
            poll = select.poll()  # select() fails in a process with many open files
            poll.register(self._socket, select.POLLIN)
            poll.poll(seconds * 1000)

    def _read(self) -> list[tuple[bytes, float]]:
        if self.reliable:
            return self._read_stream()
        if sys.platform != "linux":
            return [(self._socket.recv(65536), monotonic())]
        # The kernel's stamp is right even when this thread had to wait for the interpreter.
        packet, extras, _, _ = self._socket.recvmsg(65536, 64)
        now, age = monotonic(), 0.0
        if extras and len(extras[0][2]) == _TIMEVAL.size:
            whole, micro = _TIMEVAL.unpack(extras[0][2])
            now, age = monotonic(), time.time() - whole - micro / 1e6
        return [(packet, now - age if 0 < age < 10 else now)] if packet else []

    def _read_stream(self) -> list[tuple[bytes, float]]:
        data = self._socket.recv(1 << 18)
        if not data:
            raise ConnectionResetError
        now, packets = monotonic(), []
        self._unread += data
        while len(self._unread) >= (end := 4 + int.from_bytes(self._unread[:4])):
            packets.append((bytes(self._unread[4:end]), now))
            del self._unread[:end]
        return packets

    def close(self) -> None:
        with self._lock:
            self.broken = True
            with contextlib.suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)  # wakes a waiting reader
            self._socket.close()

    def moved(self) -> bool:
        """Whether this machine would now reach the server from another address."""
        with socket.socket(self.endpoint.family, socket.SOCK_DGRAM) as probe:
            try:
                probe.connect((self.endpoint.ip, self.endpoint.port))
                return bool(probe.getsockname()[0] != self._socket.getsockname()[0])
            except OSError:
                return False
