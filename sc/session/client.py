"""Our place on a server that others may use too: logins, their shares of numbers, and our group."""

import contextlib
import itertools
import random
import threading
from collections.abc import Sequence

from scbridge.sc import osc
from scbridge.sc.allocators import NodeNumbers, Pool
from scbridge.sc.engines.local import LocalEngine
from scbridge.sc.errors import LimitError, ServerError, out_of
from scbridge.sc.network.connection import Connection
from scbridge.sc.network.transport import PORTS_PER_CLIENT, Transport
from scbridge.sc.server import Specs
from scbridge.sc.session.logins import Grant, Login
from scbridge.sc.session.server_info import ask_server_info

_NODE_BITS = 26
_NODE_CLIENTS = 32  # a higher ID overflows a node number
# Within a client's node numbers. sclang makes a default group at 1 for every ID.
_OUTER, _ROOTS, _SCRATCH, _FIRST_NODE = 2, range(100, 9000), range(9000, 10000), 10000
_DEFAULT_NODES = 1024  # a server does not tell its -n
_SUPERNOVA_SHARES = 8  # it does not tell its -l, and a further login there reserves nothing
_SPARE_BUSES = 24


def outer_group_of(client: int) -> int:
    return (client << _NODE_BITS) + _OUTER


class Client:
    specs: Specs

    def __init__(self, connection: Connection, engine: LocalEngine | None) -> None:
        self.root = 0
        self.nodes = NodeNumbers(range(0))
        self.audio_buses = Pool("audio buses", "-a (or a smaller -l)")
        self.control_buses = Pool("control buses", "-c (or a smaller -l)")
        self.buffers = Pool("buffers", "-b (or a smaller -l)")
        self._connection, self._engine = connection, engine
        self._lock = threading.RLock()
        self._login = Login(connection)
        self._further: list[Login] = []
        self._clients: list[int] = []
        self._base = 0
        self._scratch = itertools.cycle(_SCRATCH)

    def open(self) -> None:
        """Log in and start from nothing, clearing what an earlier client at our address left."""
        with self._lock:
            self._drop_further(log_out=False)
            for pool in (self.audio_buses, self.control_buses, self.buffers):
                pool.reset()
            grant = self._enter()
            if grant.logins is None and not self._engine:
                grant = self._unclaimed(grant)
            assumed = self._engine.flag("-l") if self._engine else _SUPERNOVA_SHARES
            self._logins = grant.logins or assumed
            # Too high an ID borrows the upper half of a range, which its owner reaches last.
            high, low = divmod(grant.client, _NODE_CLIENTS)
            self._base = (low << _NODE_BITS) + (min(high, 1) << (_NODE_BITS - 1))
            self.nodes.reset(range(self._base + _FIRST_NODE, self._base + (1 << (_NODE_BITS - 1))))
            self._make_groups(grant.reclaimed)
            info = self._info = ask_server_info(self._connection, self.scratch_node(), self.root)
            if grant.reclaimed:
                self._free_buffers(self._share(grant.client, info.buffers))
                self._reclaim_further()
            self._clients = []
            self._add_share(grant.client)
            self.specs = Specs(
                info.sample_rate,
                info.block_size,
                info.outputs,
                max_nodes=(self._engine.flag("-n") if self._engine else _DEFAULT_NODES) - 8,
                max_tables=max(info.buffers // 8, info.buffers // self._logins),
                parallel=grant.logins is None,
                inputs=info.inputs,
            )
            self.top_up(info.outputs)

    def survived(self) -> bool:
        """Whether our group is still there, and with it our definitions and buffers."""
        self._login.renew(self._clients[0] if self._clients else -1)
        return self._exists(self.root)

    def _exists(self, node: int) -> bool:
        query, tries = osc.message("/n_query", node), 2 if self._connection.quality.near else 6
        try:
            return bool(
                self._connection.ask([query], "/n_info", lambda r: r[0] == node, tries=tries)
            )
        except ServerError as error:
            if error.command:
                return False
            raise

    def close(self) -> None:
        with self._lock:
            try:
                if self.root:
                    free = [osc.QUIET, osc.message("/n_free", self.outer)]
                    self._connection.do(free, seconds=2.0)
                    self._free_buffers(self.buffers.taken())
            except ServerError:
                pass
            self._drop_further(log_out=True)
            self._leave(self._login)

    @property
    def outer(self) -> int:
        """The group around `root`."""
        return self._base + _OUTER

    def scratch_node(self) -> int:
        """A number for a node that lasts only a moment."""
        return self._base + next(self._scratch)

    def is_internal(self, node: object) -> bool:
        return isinstance(node, int) and node - self._base in _SCRATCH

    def take_buffer(self, prefer: int | None) -> int:
        with self._lock:
            if prefer is not None and not self.buffers.is_free(prefer):
                owner = prefer // max(self._info.buffers // self._logins, 1)
                if owner not in self._clients and owner < self._logins:
                    with contextlib.suppress(LimitError):
                        self._log_in_further(owner)
            if not self.buffers.spare:
                with contextlib.suppress(LimitError):
                    self._log_in_further()
            return self.buffers.take(prefer=prefer)

    def top_up(self, extra: int = 0) -> None:
        """Keep buses in hand, as whoever needs one cannot wait for a login."""
        with self._lock, contextlib.suppress(LimitError):
            # A server with few logins has none to spare for buses that may never be used.
            while self.short_of_buses(extra) and len(self._clients) < max(self._logins // 4, 1):
                self._log_in_further()

    def short_of_buses(self, extra: int = 0) -> bool:
        return min(self.audio_buses.spare - extra, self.control_buses.spare) < _SPARE_BUSES

    def _enter(self) -> Grant:
        if self._engine:
            # The last share: a guest that assumes the default limits stays far below it.
            return self._login.enter(min(self._engine.flag("-l"), _NODE_CLIENTS) - 1)
        # ID 0 is left for sclang, whose users expect it. A wish that is taken gets any free ID.
        grant = self._login.enter(self._clients[0] if self._clients else 1)
        for wish in range(2, min(grant.logins or 0, _NODE_CLIENTS)):
            if 0 < grant.client < _NODE_CLIENTS or grant.reclaimed:
                break
            self._login.leave()
            fresh = self._login.enter(wish)
            grant = Grant(fresh.client, fresh.logins, False)
        return grant

    def _unclaimed(self, grant: Grant) -> Grant:
        """supernova's ID is a place in a list that shrinks, so it may be in use already."""
        for client in range(min(grant.client, 1), _SUPERNOVA_SHARES):
            if not self._exists(outer_group_of(client)):
                return Grant(client, None, False)
        raise LimitError(f"supernova has {_SUPERNOVA_SHARES} shares, all in use. Restart it.")

    def _make_groups(self, reclaimed: bool) -> None:
        # The outer group is where the next client with our ID finds what we left. The root's number
        # is random, so that it does not exist on a restarted server, whoever got there first.
        outer, old = self.outer, self.root
        while self.root == old:
            self.root = self._base + random.SystemRandom().choice(_ROOTS)
        if reclaimed:
            self._connection.do([osc.QUIET, osc.message("/n_free", outer)])
        self._connection.do(
            [
                osc.message("/g_new", outer, osc.TAIL, 0),
                osc.message("/g_freeAll", outer),
                osc.message("/g_new", self.root, osc.HEAD, outer),
            ]
        )

    def _share(self, client: int, total: int, reserved: int = 0) -> range:
        size = (total - reserved) // self._logins
        return range(reserved + client * size, min(reserved + (client + 1) * size, total))

    def _add_share(self, client: int) -> None:
        info = self._info
        self._clients.append(client)
        self.audio_buses.add(self._share(client, info.audio_buses, info.outputs + info.inputs))
        self.control_buses.add(self._share(client, info.control_buses))
        buffers = self._share(client, info.buffers)
        # VOsc reads one buffer further than it is told to, so the very last is never used.
        self.buffers.add(range(buffers.start, min(buffers.stop, info.buffers - 1)))

    def _further_login(self, index: int) -> Login:
        main = self._connection.transport
        try:
            return Login(self._connection, Transport(main.endpoint, main.local_port + index))
        except OSError as error:
            raise ServerError(f"Could not open another socket to the server: {error}") from error

    def _log_in_further(self, wish: int | None = None) -> None:
        if self.specs.parallel or len(self._clients) >= min(self._logins, PORTS_PER_CLIENT):
            raise out_of("logins", "-l")
        if self._connection.transport.reliable:
            # scsynth takes all TCP connections for one client, so another login would end ours.
            # These shares are the last that clients on UDP, counting from either end, would get.
            free = set(range(self._logins)) - set(self._clients)
            middle = min(free, key=lambda client: abs(client - self._logins / 2))
            self._add_share(middle if wish is None else wish)
            return
        if wish is None:  # from the top, where IDs are of no use to others
            wish = max(set(range(self._logins)) - set(self._clients))
        login = self._further_login(len(self._further) + 1)
        assert login.transport
        try:
            client = login.enter(wish).client
            while (client == 0 or client in self._clients) and wish > 1:
                login.leave()
                wish -= 1
                client = login.enter(wish).client
        except BaseException:
            login.transport.send(osc.message("/notify", 0))
            login.transport.close()
            raise
        self._further.append(login)
        self._add_share(client)

    def _reclaim_further(self) -> None:
        if self._connection.transport.reliable:
            return
        for index in range(1, PORTS_PER_CLIENT):
            login = self._further_login(index)
            assert login.transport
            with contextlib.closing(login.transport):
                try:
                    grant = login.enter(self._logins - index)
                except LimitError:
                    return
                if grant.reclaimed:
                    self._free_buffers(self._share(grant.client, self._info.buffers))
                login.leave()
            if not grant.reclaimed:
                return

    def _free_buffers(self, buffers: Sequence[int]) -> None:
        for at in range(0, len(buffers), 48):
            frees = [osc.message("/b_free", buffer) for buffer in buffers[at : at + 48]]
            self._connection.do(frees, seconds=3.0)

    def _drop_further(self, *, log_out: bool) -> None:
        while self._further:
            login = self._further.pop()
            assert login.transport
            if log_out:
                self._leave(login)
            login.transport.close()

    def _leave(self, login: Login) -> None:
        try:
            login.leave(tries=5)
        except ServerError:
            self._connection.usable = False  # the remaining logins get one try each, with no wait
