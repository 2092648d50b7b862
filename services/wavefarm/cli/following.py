"""Watching a study until it ends."""

import shlex
import threading
from importlib import import_module
from pathlib import Path

from wavefarm.cli.console import tell
from wavefarm.cli.progress import ProgressDisplay
from wavefarm.client import Client
from wavefarm.model.errors import StateError
from wavefarm.model.results.study import ENDED_STATES, Study


def follow(
    client: Client, study_id: str, server: str | None, *, own: bool, out: Path | None = None
) -> Study:
    """The ended study. `own` says that this command's optimiser, if it has one, runs it."""
    into = f" --out {shlex.quote(str(out))}" if out else ""
    resume = f"wavefarm studies resume {study_id}{into}"
    try:
        if own:
            tell(f"Study {study_id}")
        if out is not None:
            # Drawing is slow to import, and this process has nothing else to do meanwhile.
            threading.Thread(target=import_module, args=("wavefarm.report.html",)).start()
        with ProgressDisplay("Starting the search") as display:
            for study, _ in client.watch_study(study_id):
                if not (server or own or study.held or study.state in ENDED_STATES):
                    raise StateError(f"no command is running this study; go on with: {resume}")
                if study.state not in ENDED_STATES:
                    display.show(study.progress)
    except KeyboardInterrupt:
        if server:
            where = f"{study_id} --server {shlex.quote(server)}"
            tell(f"The study goes on. To follow it again: wavefarm studies watch {where}{into}")
            tell(f"To stop it: wavefarm studies cancel {where}")
        elif own:
            tell(f"Interrupted. To go on from here: {resume}")
        raise
    return client.get_study(study_id)
