"""Runs myrmex and myrmex-mpi from the folder MYRMEX_BINARIES, and reads their reports."""

import json
import os
import signal
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
BINARIES = Path(os.environ.get("MYRMEX_BINARIES", ROOT / "target" / "debug"))
SETTINGS = [line for line in (HERE.parent / "local.env").read_text().splitlines() if not line.startswith("#")]
# Unbound, so that ranks of tests that run side by side do not meet on one core.
ENVIRONMENT = os.environ | dict(line.split("=") for line in SETTINGS) | {"OMPI_MCA_hwloc_base_binding_policy": "none"}
QUEENS = str(ROOT / "examples" / "queens.lp")
ENCODINGS = ROOT / "benches" / "encodings"
# The Schur number of four colours is 44. No symmetry helps with it, and it takes far longer than any test.
HARD = "1 { in(X,1..4) } 1 :- X = 1..n. :- in(X,P), in(Y,P), in(X+Y,P), X <= Y."
ALONE = 0


@dataclass
class Run:
    status: int
    output: str
    errors: str

    @property
    def report(self) -> Any:
        return json.loads(self.output)

    @property
    def witnesses(self) -> list[Any]:
        return list(self.report["Call"][-1].get("Witnesses", []))

    @property
    def models(self) -> Counter[str]:
        return Counter(f"{sorted(it['Value'])} {it.get('Costs')} {it.get('Assignment')}" for it in self.witnesses)

    @property
    def count(self) -> int:
        return int(self.report["Models"]["Number"])

    @property
    def verdict(self) -> tuple[Any, ...]:
        """All of the result that does not depend on the order in which models are found."""
        models = self.report["Models"]
        return self.status, self.report["Result"], models["More"], models.get("Costs"), self.report.get("Repair")


def command(ranks: int, *flags: str) -> list[str]:
    if ranks == ALONE:
        return [str(BINARIES / "myrmex"), "--outf=2", *flags]
    return ["mpirun", "-np", str(ranks), str(BINARIES / "myrmex-mpi"), "--outf=2", *flags]


def run(ranks: int, *flags: str, text: str = "") -> Run:
    """With `ALONE`, it is the plain command. `text` is the standard input."""
    ended = subprocess.run(
        command(ranks, *flags), input=text, capture_output=True, encoding="utf-8", env=ENVIRONMENT, timeout=120
    )
    return Run(ended.returncode, ended.stdout, ended.stderr)


def interrupt(
    ranks: int, *flags: str, once: Callable[[], object], victim: int = 0, how: int = signal.SIGTERM, text: str = ""
) -> Run:
    """Signals a rank as soon as `once` holds."""
    # The others get their second between SIGTERM and SIGKILL, as they do by default.
    settings = ENVIRONMENT | {"OMPI_MCA_odls_base_sigkill_timeout": "1"}
    with tempfile.TemporaryDirectory() as folder:
        source, out, errors = (Path(folder) / name for name in ("source", "out", "errors"))
        source.write_text(text)
        with source.open() as stdin, out.open("w") as stdout, errors.open("w") as stderr:
            job = subprocess.Popen(command(ranks, *flags), stdin=stdin, stdout=stdout, stderr=stderr, env=settings)
        try:
            deadline = time.monotonic() + 60
            while not once():
                assert job.poll() is None and time.monotonic() < deadline, "the job does not get on"
                time.sleep(0.01)
            os.kill(process_of(victim, job.pid), how)
            job.wait(60)
        finally:
            job.terminate()
        return Run(job.returncode, out.read_text(), errors.read_text())


def entries(journal: Path, kind: str) -> list[Any]:
    """The whole entries of one kind."""
    lines = journal.read_text(encoding="utf-8", errors="replace").split("\n")[1:-1] if journal.exists() else []
    return [json.loads(line[9:]) for line in lines if line.startswith(f'["{kind}"', 9)]


def process_of(rank: int, launcher: int) -> int:
    """The rank's process, among the children of an mpirun."""
    children = [
        pid for task in Path(f"/proc/{launcher}/task").iterdir() for pid in (task / "children").read_text().split()
    ]
    wanted = f"OMPI_COMM_WORLD_RANK={rank}".encode()
    return next(int(pid) for pid in children if wanted in Path(f"/proc/{pid}/environ").read_bytes().split(b"\0"))
