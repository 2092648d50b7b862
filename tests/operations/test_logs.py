import asyncio
import json
import logging

import pytest

from wavefarm.transport.logs import JsonFormatter, log_context

SECRET = 'hunter"2\\hunter'


@pytest.fixture
def log(caplog):
    caplog.handler.setFormatter(JsonFormatter("evaluator", [SECRET]))
    caplog.set_level(logging.INFO, "wavefarm.test")
    return logging.getLogger("wavefarm.test")


def lines(caplog):
    return [json.loads(line) for line in caplog.text.splitlines()]


def test_each_task_and_its_threads_log_their_own_study(log, caplog):
    async def study(name):
        with log_context(study_id=name):
            await asyncio.sleep(0)
            await asyncio.to_thread(log.info, name)

    async def both():
        await asyncio.gather(study("a"), study("b"))
        log.info("none")

    asyncio.run(both())
    found = {line["message"]: line.get("study_id") for line in lines(caplog)}
    assert found == {"a": "a", "b": "b", "none": None}


def test_a_users_text_cannot_start_a_line_of_its_own(log, caplog):
    log.info("created %s", 'x\n{"level": "error"}', extra={"devices": 3})
    [line] = lines(caplog)
    assert (line["level"], line["role"], line["devices"]) == ("info", "evaluator", 3)


def test_secrets_are_hidden_in_messages_fields_and_tracebacks(log, caplog):
    try:
        raise OSError(SECRET)
    except OSError:
        log.exception("at nats://me:sesame@nats:4222 with %s", SECRET, extra={"given": SECRET})
    [line] = lines(caplog)
    assert line["message"] == "at nats://***@nats:4222 with ***"
    assert line["given"] == "***"
    assert line["exception"].endswith("OSError: ***")
