"""`wavefarm studies`."""

from pathlib import Path
from typing import Annotated

import typer

from wavefarm.cli.connection import connect
from wavefarm.cli.console import as_json, say, say_table, tell
from wavefarm.cli.options import AsJson, Out, Server, StudyId, Workers
from wavefarm.model.errors import InputError

app = typer.Typer(no_args_is_help=True, help="Look at and manage stored studies.")

OPTIMISER = ("optimiser",)

SavedFile = Annotated[Path, typer.Argument(metavar="FILE", help="A saved study: a zip archive.")]


@app.command("list")
def list_studies(server: Server = None, json: AsJson = False) -> None:
    """List the studies, newest first."""
    services = connect(server, roles=OPTIMISER)

    from wavefarm.cli.documents import study_status
    from wavefarm.cli.summaries import created, state_of, watts

    with services as client:
        studies = list(client.list_studies())
    if json:
        print(as_json({"studies": [study_status(study) for study in studies]}))
        return
    rows = [
        (
            study.id,
            created(study),
            state_of(study),
            " ".join(study.name.split())[:40],
            f"{study.progress.evaluations}",
            watts(study.progress.best.mean_power_w) if study.progress.best else "",
        )
        for study in studies
    ]
    say_table(("Study", "Created", "State", "Name", "Evaluations", "Best"), rows, text_columns=4)


@app.command()
def show(study_id: StudyId, out: Out = None, server: Server = None, json: AsJson = False) -> None:
    """Show a study and its result."""
    services = connect(server, roles=OPTIMISER)

    from wavefarm.cli import results

    results.prepare_folder(out)
    with services as client:
        study = client.get_study(study_id)
    results.show(study, out, json)


@app.command()
def watch(study_id: StudyId, out: Out = None, server: Server = None, json: AsJson = False) -> None:
    """Follow a running study to its end."""
    services = connect(server, roles=OPTIMISER)

    from wavefarm.cli import following, results

    results.prepare_folder(out)
    with services as client:
        study = following.follow(client, study_id, server, own=False, out=out)
    results.deliver(study, out, json)


@app.command()
def resume(
    study_id: StudyId,
    workers: Workers = None,
    out: Out = None,
    server: Server = None,
    json: AsJson = False,
) -> None:
    """Go on with a study that was interrupted, cancelled or failed, and follow it."""
    services = connect(server, workers=workers)

    from wavefarm.cli import following, results

    results.prepare_folder(out)
    with services as client:
        client.resume_study(study_id)
        study = following.follow(client, study_id, server, own=True, out=out)
    results.deliver(study, out, json)


@app.command()
def cancel(study_id: StudyId, server: Server = None, json: AsJson = False) -> None:
    """Stop a study. Its trials are kept, and it can be resumed."""
    services = connect(server, roles=OPTIMISER)

    from wavefarm.cli.documents import study_status

    with services as client:
        study = client.cancel_study(study_id)
    if json:
        print(as_json(study_status(study)))
    else:
        say(f"Study {study.id} is {study.state}.")


@app.command()
def delete(study_id: StudyId, server: Server = None, json: AsJson = False) -> None:
    """Stop a study and remove it with its trials, for good."""
    with connect(server, roles=OPTIMISER) as client:
        client.delete_study(study_id)
    if json:
        print(as_json({"study_id": study_id, "state": "deleted"}))
    else:
        say(f"Study {study_id} is deleted.")


@app.command()
def save(study_id: StudyId, file: SavedFile, server: Server = None) -> None:
    """Write a study, with its case, trials and device model, to one file."""
    services = connect(server, roles=(*OPTIMISER, "hydrodynamics"))

    from wavefarm.files.atomic import writing

    with writing(file) as draft, services as client:
        draft.write_bytes(client.export_study(study_id))
    tell(f"Wrote {file}")


@app.command()
def load(file: SavedFile, server: Server = None, json: AsJson = False) -> None:
    """Store a saved study. One that had not ended arrives cancelled, and can be resumed."""
    services = connect(server, roles=OPTIMISER)

    from wavefarm.cli.documents import study_status
    from wavefarm.transport.study_file import check_file_size

    try:
        if not file.is_file():
            raise InputError(str(file), "is not a file")
        check_file_size(file.stat().st_size, str(file))
        content = file.read_bytes()
    except OSError as error:
        raise InputError(str(file), f"cannot be read: {error.strerror}") from None
    with services as client:
        try:
            study = client.import_study(content)
        except InputError as error:
            raise type(error)(str(file), error.cause) if error.field == "file" else error from None
    if json:
        print(as_json(study_status(study)))
    else:
        say(
            f"Study {study.id} is loaded, with {study.progress.trials} trials. It is {study.state}."
        )
