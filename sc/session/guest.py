"""Our place on the server of a supriya `Server` in this process.

As supriya boots it, a server has room for one login, which owns every number. We then do without a
login: supriya passes its notifications on, and lends us a block of each kind of number.
"""

from typing import Any

from scbridge.sc.errors import LimitError, ServerError, out_of
from scbridge.sc.network.connection import Connection
from scbridge.sc.session.client import Client, outer_group_of
from scbridge.sc.session.logins import Grant, Login

_HIGHEST_CLIENT = 31
_SHARES = 4  # so that a cache keeps half of the buffers that we are lent
# These answer whoever asked. Those that supriya gets are not for us.
_ANSWERS = frozenset(
    {"/done", "/fail", "/synced", "/status.reply", "/version.reply", "/g_queryTree.reply"}
    | {"/c_set", "/c_setn", "/b_set", "/b_setn", "/b_info", "/n_set", "/n_setn"}
)


def is_supriya_server(value: object) -> bool:
    return hasattr(value, "register_osc_callback") and hasattr(value, "boot_status")


def is_online(host: Any) -> bool:
    return bool(host.boot_status.name == "ONLINE")


def _allocators(host: Any) -> list[Any]:
    """supriya has no public way to set buffer numbers aside without allocating memory."""
    return [getattr(host, f"_{kind}_allocator") for kind in ("audio_bus", "control_bus", "buffer")]


def _borrow(allocator: Any, most: int) -> range:
    """The upper half of a large free block, as users name low numbers outright."""
    size = most
    while size > 1 and (below := allocator.allocate(size)) is None:
        size = size * 7 // 8
    if size <= 1:
        return range(0)
    allocator.free(below)
    below = allocator.allocate(size - size // 2)
    first = allocator.allocate(size // 2)
    allocator.free(below)
    return range(0) if first is None else range(first, first + size // 2)


class _NoLogin(Login):
    def renew(self, wish: int) -> None:
        pass

    def leave(self, tries: int = 0) -> None:
        pass


class Guest(Client):
    def __init__(self, connection: Connection, host: Any) -> None:
        super().__init__(connection, None)
        self._host = host
        self._borrows = host.options.maximum_logins == 1 and host.client_id == 0
        self._loans: list[tuple[Any, int]] = []
        self._callbacks: dict[str, Any] = {}
        if self._borrows:
            self._login = _NoLogin(connection)
            connection.on_listen = self._pass_on

    def _pass_on(self, address: str) -> None:
        def hear(message: Any) -> None:
            self._connection.tell_listeners(address, list(message.contents))

        if address not in _ANSWERS and address not in self._callbacks:
            self._callbacks[address] = self._host.register_osc_callback([address], hear)

    def _enter(self) -> Grant:
        if not is_online(self._host):
            raise ServerError("Its supriya Server is offline. Boot that again.")
        if not self._borrows:
            return super()._enter()
        self._give_back()
        for address in self._connection.addresses:
            self._pass_on(address)
        for client in range(_HIGHEST_CLIENT, 0, -1):
            if not self._exists(outer_group_of(client)) or [client] == self._clients:
                return Grant(client, _SHARES, False)
        raise LimitError("Too many bridges share this supriya Server. Close some.")

    def _add_share(self, client: int) -> None:
        info, options = self._info, self._host.options
        pools = self.audio_buses, self.control_buses, self.buffers
        if not self._borrows:
            # Its shares follow its own options, and the server may have rounded those up.
            ids = options.get_audio_bus_ids, options.get_control_bus_ids, options.get_buffer_ids
            for pool, of_client in zip(pools, ids, strict=True):
                pool.excluded = range(*of_client(self._host.client_id))
            super()._add_share(client)
            return
        self._clients.append(client)
        totals = info.audio_buses, info.control_buses, info.buffers - 1
        for pool, allocator, total in zip(pools, _allocators(self._host), totals, strict=True):
            if lent := _borrow(allocator, total):
                self._loans.append((allocator, lent.start))
                pool.add(range(lent.start, min(lent.stop, total)))

    def _log_in_further(self, wish: int | None = None) -> None:
        if self._borrows:
            raise out_of("logins", "-l")
        super()._log_in_further(wish)

    def _give_back(self) -> None:
        while self._loans:
            allocator, first = self._loans.pop()
            allocator.free(first)
        while self._callbacks:
            self._host.unregister_osc_callback(self._callbacks.popitem()[1])

    def close(self) -> None:
        self._connection.usable &= is_online(self._host)
        super().close()
        self._connection.on_listen = lambda address: None
        self._give_back()
