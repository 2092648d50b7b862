"""What the client's calls share."""

from collections.abc import Callable, Iterator
from typing import Any

from google.protobuf.message_factory import GetMessageClass

from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.transport.channels import Channels
from wavefarm.transport.codec import message_of


class Service:
    """One service's RPCs, by name."""

    def __init__(self, channels: Channels, address: str, messages: Any) -> None:
        channels.to(address)  # so that a bad address is refused at once
        self._channels = channels
        self._address = address
        [service] = messages.DESCRIPTOR.services_by_name.values()
        self._methods = service.methods_by_name

    def call(self, rpc: str, **fields: Any) -> Any:
        return self._channels.call(self._address, self._methods[rpc], self._request(rpc, fields))

    def follow(self, rpc: str, on_event: Callable[[Any], object], **fields: Any) -> Any:
        """The last event of a stream that is begun again, from its start, after an outage."""
        request = self._request(rpc, fields)
        return self._channels.call(self._address, self._methods[rpc], request, on_event)

    def stream(self, rpc: str, fields: Callable[[], dict[str, Any]]) -> Iterator[Any]:
        method = self._methods[rpc]
        return self._channels.stream(self._address, method, lambda: self._request(rpc, fields()))

    def pages(self, rpc: str, **fields: Any) -> Iterator[Any]:
        token = ""
        while True:
            page = self.call(rpc, page_token=token, **fields)
            yield page
            if not (token := page.next_page_token):
                return

    def _request(self, rpc: str, fields: dict[str, Any]) -> Any:
        return message_of(GetMessageClass(self._methods[rpc].input_type), **fields)


def checked_case(case: Case) -> Case:
    if not isinstance(case, Case):
        remedy = "read a case file with wavefarm.load_case(path)"
        raise InputError("case", f"must be a Case, but is a {type(case).__name__}; {remedy}")
    return case
