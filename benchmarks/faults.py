"""Studies under seeded random faults, each compared with the same search run with no services.

    python -m benchmarks.faults [--seed S] [--faults N] [--nodes 1|3] [--keep DIR]

Exits with 1 if any study is lost or differs, or if a service stops by itself.
"""

import argparse
import itertools
import random
import signal
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.support.meddling import LAUNCHER, meddling
from tests.support.services import Process, Service, Stack, wait_for
from tests.support.undisturbed import assert_undisturbed, ended, study_case

ROLES = ("hydrodynamics", "evaluator", "optimiser")
ALGORITHMS = ("cma", "ga", "gso", "grid", "frontier", "free")
ACTIONS = ("kill", "kill", "kill all", "pause", "terminate")
LEASE_S = 3
CALLERS = 4


def call(stack: Stack, optimiser: Service, seed: int, enough: threading.Event) -> list[str]:
    """One study after another, each at a new depth, so that there is always BEM to disturb."""
    rng, client, ids = random.Random(seed), stack.client(optimiser, patience_s=300), []
    while not enough.is_set():
        search = {"algorithm": rng.choice(ALGORITHMS), "seed": rng.randrange(1000)}
        case = study_case(**search, population=None, max_evaluations=100)
        ids.append(client.create_study(case.replace(water={"depth_m": rng.uniform(20, 60)})).id)
        watched = [one for _, some in client.watch_study(ids[-1], after_trial=0) for one in some]
        assert watched == list(client.list_trials(ids[-1])), f"the watch of {ids[-1]} differs"
    return ids


def disturb(stack: Stack, rng: random.Random) -> str:
    role, action = rng.choice((*ROLES, "nats")), rng.choice(ACTIONS)
    victims: list[Process] = [*stack.nodes] if role == "nats" else [*stack.running(role)]
    if action != "kill all":
        victims = [rng.choice(victims)]
    stream = rng.choice(("WAVEFARM_STUDIES", "WAVEFARM_CANDIDATES"))
    if role == "nats" and action == "kill" and len(stack.nodes) > 1:
        action, victims = "kill leader", [stack.leader_of(stream)]
    outage_s = rng.uniform(0, 2 * LEASE_S)
    for victim in victims:
        if action == "pause":
            victim.send(signal.SIGSTOP)
        else:
            victim.stop(signal.SIGTERM if action == "terminate" else signal.SIGKILL)
    time.sleep(outage_s)
    for victim in victims:
        if action == "pause":
            victim.send(signal.SIGCONT)
        else:
            victim.start()
    for service in stack.services:
        service.wait_until_ready()
        assert service.is_running, f"a {service.role} stopped by itself: see {service.log}"
    return f"{action} {role}"


def run(folder: Path, seed: int, faults: int, nodes: int) -> None:
    rng, enough, done = random.Random(seed), threading.Event(), Counter[str]()
    settings = {"lease_s": LEASE_S, "ack_wait_s": LEASE_S, "drain_s": 1}
    durable = {"jetstream": {"sync_interval": "always"}}
    with Stack(folder, nodes, durable, LAUNCHER, **settings) as stack:
        stack.start(*ROLES, *ROLES)
        optimisers = itertools.cycle(stack.running("optimiser"))
        with ThreadPoolExecutor(CALLERS) as callers:
            calls = [
                callers.submit(call, stack, next(optimisers), rng.getrandbits(32), enough)
                for _ in range(CALLERS)
            ]
            try:
                with meddling(folder, pause_s=0.03, bem_pause_s=0.3):
                    for _ in range(faults):
                        time.sleep(rng.uniform(1, 3))
                        done[disturb(stack, rng)] += 1
                enough.set()
                wait_for(lambda: all(one.done() for one in calls), "the last studies")
                ids = [study_id for one in calls for study_id in one.result()]
                client = stack.client()
                for study_id in ids:
                    assert_undisturbed(client, study_id)
                trials = sum(ended(client, study_id).progress.trials for study_id in ids)
            finally:
                enough.set()
                stack.close_clients()
    print(*(f"{count:3} {fault}" for fault, count in sorted(done.items())), sep="\n")
    print(f"{len(ids)} studies with {trials} trials, all the same as undisturbed ones")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--faults", type=int, default=30)
    parser.add_argument("--nodes", type=int, choices=(1, 3), default=3)
    parser.add_argument("--keep", type=Path, help="a new folder, for the logs and stores")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        run(arguments.keep or Path(scratch), arguments.seed, arguments.faults, arguments.nodes)
    return 0


if __name__ == "__main__":
    sys.exit(main())
