"""`wavefarm prepare`."""

from wavefarm.cli.console import announce
from wavefarm.cli.progress import ProgressDisplay


def prepare() -> None:
    """Make the table that the first BEM on a machine needs, and print its folder."""
    announce("Preparing the BEM's table, which takes about 20 s the first time")
    from wavefarm.hydrodynamics.green import prepare_table

    with ProgressDisplay("Table"):
        folder = prepare_table()
    print(folder)
