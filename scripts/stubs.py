"""Generate the Python stubs from protos/, or with --check, fail if they are not current."""

import sys
import tempfile
from pathlib import Path

from grpc_tools import protoc

ROOT = Path(__file__).parents[1]
PROTOS = ROOT / "protos"
STUBS = ROOT / "services" / "wavefarm" / "v1"


def generate() -> dict[str, str]:
    sources = sorted(str(path) for path in PROTOS.rglob("*.proto"))
    services = [source for source in sources if source.endswith("_service.proto")]
    with tempfile.TemporaryDirectory() as folder:
        for arguments in (
            [f"--python_out={folder}", f"--pyi_out={folder}", *sources],
            [f"--grpc_python_out={folder}", *services],
        ):
            if protoc.main(["protoc", f"-I{PROTOS}", *arguments]):
                sys.exit(1)
        return {path.name: path.read_text() for path in Path(folder).rglob("*_pb2*")}


def main() -> None:
    wanted = generate()
    present = {path.name: path.read_text() for path in STUBS.glob("*_pb2*")}
    stale = sorted(name for name in {*wanted, *present} if wanted.get(name) != present.get(name))
    if stale and "--check" in sys.argv:
        sys.exit(f"Stubs are not current: {', '.join(stale)}. Run `make protos`.")
    for name in stale:
        if name in wanted:
            (STUBS / name).write_text(wanted[name])
        else:
            (STUBS / name).unlink()


if __name__ == "__main__":
    main()
