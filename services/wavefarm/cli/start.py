"""Where the `wavefarm` program begins: what must happen before its commands are imported."""

import sys

from wavefarm.transport.process_start import collect_garbage_seldom


def run() -> None:
    collect_garbage_seldom()
    arguments = sys.argv[1:]
    # Parsing the arguments takes a tenth of a quick command's time, so this comes before it.
    is_local = not any(argument.startswith("--server") for argument in arguments)
    if arguments[:1] in (["evaluate"], ["damping"]) and is_local:
        from wavefarm.local.evaluator_process import begin_loading

        begin_loading()

    from wavefarm.cli.main import main

    main()
