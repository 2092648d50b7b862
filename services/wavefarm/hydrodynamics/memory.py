"""How much memory this process may take."""

import math
import os
from contextlib import suppress
from pathlib import Path


def memory_limit_bytes(root: Path = Path("/")) -> float:
    """The least of the machine's memory and the limits on this process and its control groups."""
    found = [math.inf, *_control_group_limits(root)]
    with suppress(AttributeError, ImportError, ValueError):  # Windows has neither
        import resource

        found.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
        found.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in found if limit > 0)


def _control_group_limits(root: Path) -> list[float]:
    """A limit on any group above the process's own binds it too."""
    groups = [Path()]
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            own = Path(line.split(":", 2)[-1].lstrip("/"))
            groups += [own, *own.parents]
    found: list[float] = []
    for group in groups:
        for file in (group / "memory.max", "memory" / group / "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):  # no limit reads "max"
                found.append(int((root / "sys/fs/cgroup" / file).read_text()))
    return found
