"""A typed client of the three services."""

from typing import Self

from wavefarm.client.device_models import DeviceModelCalls
from wavefarm.client.scoring import ScoringCalls
from wavefarm.client.service import Service
from wavefarm.client.studies import StudyCalls
from wavefarm.transport.channels import Channels, PathLike
from wavefarm.v1 import evaluator_service_pb2 as evaluator_messages
from wavefarm.v1 import hydrodynamics_service_pb2 as hydrodynamics_messages
from wavefarm.v1 import optimiser_service_pb2 as optimiser_messages


class Client(ScoringCalls, DeviceModelCalls, StudyCalls):
    """Calls the three services. Threads may share one client.

    Args:
        address: HOST:PORT of a gateway, or of `wavefarm serve`.
        token: The server's bearer token.
        tls: Unset, TLS is used unless the host is loopback and no certificate is given.
        ca_file: The server's certificate authority, PEM. Unset, the system's.
        cert_file: A client certificate, PEM.
        key_file: The key of that certificate, PEM.
        hydrodynamics: That service's own address, in place of `address`.
        evaluator: The evaluator's own address, likewise.
        optimiser: The optimiser's own address, likewise.
        patience_s: For how long an outage is waited out.
        timeout_s: The deadline of each call but a watch. The server stops work that passes it.
            Unset, a score has none, and a call that only uses the store has two minutes.

    Example:
        with wavefarm.Client("localhost:50051", token=token) as client:
            study = client.optimise(wavefarm.load_case("case.yaml"))
    """

    def __init__(
        self,
        address: str,
        *,
        token: str | None = None,
        tls: bool | None = None,
        ca_file: PathLike | None = None,
        cert_file: PathLike | None = None,
        key_file: PathLike | None = None,
        hydrodynamics: str | None = None,
        evaluator: str | None = None,
        optimiser: str | None = None,
        patience_s: float = 120.0,
        timeout_s: float | None = None,
    ) -> None:
        files = {"ca_file": ca_file, "cert_file": cert_file, "key_file": key_file}
        self._channels = channels = Channels(token, tls, files, patience_s, timeout_s)
        self._hydrodynamics = Service(channels, hydrodynamics or address, hydrodynamics_messages)
        self._evaluator = Service(channels, evaluator or address, evaluator_messages)
        self._optimiser = Service(channels, optimiser or address, optimiser_messages)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connections, as the end of a `with` block does. Studies go on."""
        self._channels.close()
