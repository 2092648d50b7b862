"""Offers the shares of this evaluator's long pass to idle evaluators, over NATS.

Nothing is stored, and the lender never waits for NATS. It announces the pass's random name on
`wavefarm.offers.BUILD`, and answers helpers' requests on `wavefarm.shares.PASS.VERB.SHARE.OFFSET`:

- `borrow` gives the number of a share, or nothing if none is left.
- `read` gives a chunk of the share's arguments or, for the share `work`, of its function.
- `check` gives something while the share is still wanted.
- `write` takes a chunk of the results. With no results at all, it gives the share back.

A short chunk is the last. A helper waits for each reply, so no connection is ever flooded.
"""

import asyncio
import logging
import secrets
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import nats.errors
from nats.aio.msg import Msg

from wavefarm.evaluator.numerics.shares import Shares
from wavefarm.evaluator.service.parcels import BadParcel, build_name, pack, unpack
from wavefarm.transport import metrics
from wavefarm.transport.broker import Broker
from wavefarm.transport.changes import Bell
from wavefarm.transport.subjects import OFFERS, SHARES
from wavefarm.transport.threads import in_thread

_log = logging.getLogger(__name__)

CHUNK_BYTES = 512 * 1024  # within NATS's 1 MiB
WORK = "work"
_OFFER_GAP_S = 0.25  # by judgement: how soon an evaluator that falls idle hears of a pass


class ShareLender:
    """The `Helpers` of an evaluator's scoring thread. Make it on the event loop."""

    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._loop = asyncio.get_running_loop()

    @contextmanager
    def __call__(self, shares: Shares) -> Iterator[None]:
        offer = _Offer(self._broker, shares)
        asyncio.run_coroutine_threadsafe(offer.keep_open(), self._loop)
        try:
            yield
        finally:
            offer.ended.set()
            self._loop.call_soon_threadsafe(offer.bell.ring)


class _Offer:
    def __init__(self, broker: Broker, shares: Shares) -> None:
        self._broker, self._shares = broker, shares
        self._name = secrets.token_hex(8)
        self._outgoing: dict[str, bytes] = {}
        self._incoming: defaultdict[int, bytearray] = defaultdict(bytearray)
        self.ended, self.bell = threading.Event(), Bell()

    async def keep_open(self) -> None:
        requests = SHARES.of(self._name, None, None, None)
        with suppress(nats.errors.Error, OSError):
            async with self._broker.listening(requests, self._on_request):
                while not self.ended.is_set():
                    if self._shares.has_untaken:
                        await self._broker.send(OFFERS.of(build_name()), self._name.encode())
                    await self.bell.wait(_OFFER_GAP_S)

    async def _on_request(self, request: Msg) -> None:
        verb, share, offset = request.subject.split(".")[-3:]
        try:
            reply = await self._reply(verb, share, int(offset), request.data)
        except (ValueError, BadParcel) as error:
            metrics.MALFORMED_MESSAGES.labels("candidates").inc()
            _log.warning("dropped a helper's message: %s", error)
            reply = b""
        except Exception:
            _log.exception("could not lend a share")
            reply = b""
        if request.reply:
            await self._broker.send(request.reply, reply)

    async def _reply(self, verb: str, share: str, offset: int, chunk: bytes) -> bytes:
        if verb == "borrow":
            lent = self._shares.lend()
            return b"" if lent is None else b"%d" % lent
        if share != WORK and not self._shares.is_lent(int(share)):
            self._outgoing.pop(share, None)
            self._incoming.pop(int(share), None)
            return b""
        if verb == "read":
            return await self._chunk(share, offset)
        if verb == "write":
            self._receive(int(share), offset, chunk)
        return b"wanted"

    async def _chunk(self, share: str, offset: int) -> bytes:
        if share not in self._outgoing:
            self._outgoing[share] = await in_thread(self._parcel, share)
        chunk = self._outgoing[share][offset : offset + CHUNK_BYTES]
        if len(chunk) < CHUNK_BYTES and share != WORK:
            del self._outgoing[share]
        return chunk

    def _parcel(self, share: str) -> bytes:
        return pack(self._shares.work if share == WORK else self._shares.calls(int(share)))

    def _receive(self, share: int, offset: int, chunk: bytes) -> None:
        del self._incoming[share][offset:]
        self._incoming[share] += chunk
        if len(chunk) < CHUNK_BYTES:
            parcel, results = self._incoming.pop(share), None
            try:
                results = unpack(bytes(parcel)) if parcel else None
            finally:
                self._shares.deliver(share, results)
