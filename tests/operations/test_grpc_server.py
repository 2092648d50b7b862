"""The front that the services share, round a toy servicer, through real gRPC calls."""

import asyncio
import json
import queue
import threading
from contextlib import ExitStack

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc
from prometheus_client import REGISTRY

from tests.support.certificates import Authority
from tests.support.programs import http_get
from tests.support.services import wait_for
from wavefarm.model import errors
from wavefarm.transport import metrics_server
from wavefarm.transport.grpc_errors import error_from_rpc
from wavefarm.transport.grpc_server import LIVENESS, GrpcServer
from wavefarm.transport.settings import Settings
from wavefarm.v1 import optimiser_service_pb2 as messages
from wavefarm.v1.optimiser_service_pb2_grpc import OptimiserServiceStub

SERVICE = messages.DESCRIPTOR.services_by_name["OptimiserService"]
TOKEN = "a-token-of-some-length"
Code = grpc.StatusCode


class Toy:
    error = None

    def __init__(self):
        self.watch_ended = threading.Event()

    def __getattr__(self, method):
        async def answer(request, context):
            if self.error:
                raise self.error
            return getattr(messages, f"{method}Response")()

        return answer

    async def WatchStudy(self, request, context):
        try:
            yield messages.WatchStudyResponse()
            if self.error:
                raise self.error
            await asyncio.Event().wait()
        finally:
            self.watch_ended.set()


class Front:
    def __init__(self, loop, exits, **settings):
        self.loop, self._exits, self.toy = loop, exits, Toy()
        ports = {"listen": "127.0.0.1:0", "metrics_listen": "127.0.0.1:0"}
        self.server = GrpcServer(Settings(**ports | {k: str(v) for k, v in settings.items()}))
        self.run(self.server.start())
        exits.callback(lambda: self.run(self.server.stop(0)))
        self.server.add(SERVICE, self.toy)

    def run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self.loop).result()

    def ready(self):
        self.run(self.server.set_ready(True))
        return self

    def channel(self, authority=None, identity=()):
        options = [("grpc.use_local_subchannel_pool", 1)]
        if authority is None:
            return self._exits.enter_context(grpc.insecure_channel(self.server.address, options))
        pems = [file.read_bytes() for file in (authority.file, *reversed(identity))]
        credentials = grpc.ssl_channel_credentials(*pems)
        channel = grpc.secure_channel(self.server.address, credentials, options)
        return self._exits.enter_context(channel)

    def probe(self, path):
        return http_get(f"http://{self.server.metrics_address}/{path}")[0]


@pytest.fixture(scope="module")
def loop():
    started = queue.Queue()

    async def serve():
        stop = asyncio.Event()
        started.put((asyncio.get_running_loop(), stop))
        await stop.wait()

    thread = threading.Thread(target=lambda: asyncio.run(serve()))
    thread.start()
    loop, stop = started.get()
    yield loop
    loop.call_soon_threadsafe(stop.set)
    thread.join()


@pytest.fixture
def start(loop):
    with ExitStack() as exits:
        yield lambda **settings: Front(loop, exits, **settings)


def failure_of(channel, method="GetStudy", payload=b"", **options):
    try:
        channel.unary_unary(f"/{SERVICE.full_name}/{method}")(payload, **options)
    except grpc.RpcError as error:
        return error
    return None


def code_of(channel, *arguments, **options):
    failure = failure_of(channel, *arguments, **options)
    return failure.code() if failure else Code.OK


def is_serving(channel, name):
    check = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(service=name))
    return check.status == check.SERVING


def test_liveness_holds_while_readiness_follows_nats_and_the_drain(start, tmp_path):
    front = start(ready_file=tmp_path / "ready.json")
    channel = front.channel()

    def readiness():
        assert is_serving(channel, LIVENESS)
        assert front.probe("livez") == 200
        return is_serving(channel, ""), front.probe("readyz"), code_of(channel)

    assert readiness() == (False, 503, Code.UNAVAILABLE)
    assert not (tmp_path / "ready.json").exists()
    front.ready()
    assert readiness() == (True, 200, Code.OK)
    assert is_serving(channel, SERVICE.full_name)
    assert json.loads((tmp_path / "ready.json").read_text())["grpc"] == front.server.address
    front.run(front.server.set_ready(False))
    assert readiness() == (False, 503, Code.OK)
    front.run(front.server.begin_drain())
    front.ready()
    assert readiness() == (False, 503, Code.UNAVAILABLE)


def test_health_can_be_watched_and_knows_its_names(start):
    front = start(token=TOKEN)
    stub = health_pb2_grpc.HealthStub(front.channel())
    watch = stub.Watch(health_pb2.HealthCheckRequest())
    assert next(watch).status == health_pb2.HealthCheckResponse.NOT_SERVING
    assert is_serving(front.ready().channel(), "")
    assert next(watch).status == health_pb2.HealthCheckResponse.SERVING
    assert stub.Check.future(health_pb2.HealthCheckRequest(service="?")).code() == Code.NOT_FOUND


def test_a_stuck_event_loop_is_not_live(start, monkeypatch):
    front, release = start(), threading.Event()
    monkeypatch.setattr(metrics_server, "_LOOP_PATIENCE_S", 0.05)
    front.loop.call_soon_threadsafe(release.wait)
    status = front.probe("livez")
    release.set()
    assert status == 503


def test_a_port_in_use_is_refused(start):
    first = start().server
    for name, address in (("listen", first.address), ("metrics_listen", first.metrics_address)):
        with pytest.raises(errors.InputError, match=f"{name.upper()}: cannot listen"):
            start(**{name: address})


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (errors.InputError("water.depth_m", "must be über 0"), Code.INVALID_ARGUMENT),
        (errors.LimitError("layout", "is over the limit"), Code.INVALID_ARGUMENT),
        (errors.NotFoundError("no such study"), Code.NOT_FOUND),
        (errors.StateError("it has finished"), Code.FAILED_PRECONDITION),
        (errors.NumericalError("it did not converge"), Code.FAILED_PRECONDITION),
        (errors.BusyError("too many studies"), Code.RESOURCE_EXHAUSTED),
        (errors.UnavailableError("no NATS"), Code.UNAVAILABLE),
        (errors.WavefarmError("it failed"), Code.INTERNAL),
    ],
)
def test_an_error_reaches_the_client_as_itself(start, error, code):
    front = start().ready()
    front.toy.error = error
    with pytest.raises(grpc.RpcError) as in_stream:
        list(OptimiserServiceStub(front.channel()).WatchStudy(messages.WatchStudyRequest()))
    for failure in (failure_of(front.channel()), in_stream.value):
        arrived = error_from_rpc(failure)
        assert (failure.code(), type(arrived), arrived.args) == (code, type(error), error.args)


def test_a_very_long_cause_is_cut_to_fit_the_headers(start):
    front = start().ready()
    front.toy.error = errors.InputError("é" * 10_000, "海" * 10_000)
    arrived = error_from_rpc(failure_of(front.channel()))
    assert isinstance(arrived, errors.InputError)
    assert arrived.cause.endswith("海...")


def test_an_unexpected_exception_is_told_only_to_the_log(start, caplog):
    front = start().ready()
    front.toy.error = KeyError("/private/path")
    failure = failure_of(front.channel())
    [record] = [record for record in caplog.records if record.exc_info]
    assert failure.code() == Code.INTERNAL
    assert record.error_id in failure.details()
    assert "private" not in f"{failure.details()}{failure.trailing_metadata()}"


def test_bytes_that_are_no_request_are_bad_input(start):
    channel = start().ready().channel()
    for payload in (b"\xff" * 9, b"\xff" * 99_999):
        assert code_of(channel, payload=payload) == Code.INVALID_ARGUMENT


def test_a_watcher_that_leaves_frees_its_handler(start):
    front = start().ready()
    labels = {"method": "WatchStudy", "code": "CANCELLED"}
    before = REGISTRY.get_sample_value("wavefarm_rpcs_total", labels) or 0
    watch = OptimiserServiceStub(front.channel()).WatchStudy(messages.WatchStudyRequest())
    next(watch)
    watch.cancel()
    assert front.toy.watch_ended.wait(60)
    wait_for(
        lambda: REGISTRY.get_sample_value("wavefarm_rpcs_total", labels) == before + 1, "the count"
    )


def test_a_method_that_does_not_exist_adds_no_label(start):
    front = start().ready()
    assert code_of(front.channel(), "Invented") == Code.UNIMPLEMENTED
    _, page = http_get(f"http://{front.server.metrics_address}/metrics")
    assert 'wavefarm_rpcs_total{code="UNIMPLEMENTED",method="other"}' in page
    assert "Invented" not in page


def test_only_the_right_token_is_taken(start):
    channel = start(token=TOKEN).ready().channel()
    for wrong in (
        "",
        "Bearer",
        TOKEN,
        f"Basic {TOKEN}",
        f"Bearer {TOKEN}x",
        f"Bearer {TOKEN[:-1]}",
    ):
        assert code_of(channel, metadata=[("authorization", wrong)]) == Code.UNAUTHENTICATED
    assert isinstance(error_from_rpc(failure_of(channel)), errors.AccessError)
    assert code_of(channel, metadata=[("authorization", f"bearer {TOKEN}")]) == Code.OK
    assert is_serving(channel, "")


def test_reflection_needs_the_token_and_describes_the_service(start):
    stub = reflection_pb2_grpc.ServerReflectionStub(start(token=TOKEN).ready().channel())
    questions = [
        reflection_pb2.ServerReflectionRequest(list_services=""),
        reflection_pb2.ServerReflectionRequest(file_containing_symbol=SERVICE.full_name),
    ]
    with pytest.raises(grpc.RpcError) as refusal:
        list(stub.ServerReflectionInfo(iter(questions)))
    assert refusal.value.code() == Code.UNAUTHENTICATED
    bearer = [("authorization", f"Bearer {TOKEN}")]
    names, files = stub.ServerReflectionInfo(iter(questions), metadata=bearer)
    assert SERVICE.full_name in [service.name for service in names.list_services_response.service]
    assert messages.DESCRIPTOR.serialized_pb in files.file_descriptor_response.file_descriptor_proto


def test_only_a_certificate_from_the_clients_authority_is_taken(start, tmp_path):
    servers, clients = Authority(tmp_path, "servers"), Authority(tmp_path, "clients")
    cert, key = servers.issue("server")
    front = start(tls_cert_file=cert, tls_key_file=key, tls_client_ca_file=clients.file).ready()
    assert code_of(front.channel(servers, clients.issue("client"))) == Code.OK
    for channel in (front.channel(), front.channel(servers), front.channel(servers, (cert, key))):
        assert code_of(channel) == Code.UNAVAILABLE


def test_a_renewed_certificate_is_served_and_a_broken_one_is_not(start, tmp_path):
    old, new = Authority(tmp_path, "old"), Authority(tmp_path, "new")
    cert, key = old.issue("server")
    front = start(tls_cert_file=cert, tls_key_file=key).ready()
    cert.write_text("half written")
    assert code_of(front.channel(old)) == Code.OK
    new.issue("server")
    assert code_of(front.channel(new)) == Code.OK
    assert code_of(front.channel(old)) == Code.UNAVAILABLE


def test_unusable_tls_files_are_named(start, tmp_path):
    authority = Authority(tmp_path)
    (cert, key), (_, other_key) = authority.issue("one"), authority.issue("other")
    for blamed, files in {
        "TLS_CERT_FILE: must be": {"tls_key_file": other_key},
        "TLS_KEY_FILE: cannot read": {"tls_key_file": tmp_path / "absent"},
        "TLS_CLIENT_CA_FILE: must hold": {"tls_key_file": key, "tls_client_ca_file": key},
    }.items():
        with pytest.raises(errors.InputError, match=blamed):
            start(tls_cert_file=cert, **files)
