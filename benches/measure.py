"""Runs commands and measures them, and provides the programs that are compared."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    """Wall time; infinite if the command ran out of time."""
    megabytes: float
    output: str


def measure(command: Sequence[str | Path], timeout: float = 60) -> Measurement:
    """Wall time, peak resident memory and standard output of one run."""
    # A child's peak counts the memory of the process that forked it, so a small one does the forking.
    with tempfile.TemporaryDirectory() as folder, Path(folder, "output").open("w+") as output:
        report = Path(folder, "report")
        subprocess.run([sys.executable, "-S", __file__, report, str(timeout), *command], stdout=output, check=True)
        seconds, megabytes = map(float, report.read_text().split())
        output.seek(0)
        return Measurement(seconds, megabytes, output.read())


def owlingo() -> Path:
    """The binary under test: $OWLINGO, or the release build."""
    binary = Path(os.environ.get("OWLINGO", ROOT / "target/release/owlingo")).resolve()
    if not binary.exists():
        sys.exit(f"{binary} is missing: run `cargo build --release`")
    return binary


@cache
def python_with(*packages: str, dependencies: bool = True) -> str:
    """The interpreter of a virtual environment under target/ that has these packages."""
    home = ROOT / "target/benchmark-tools"
    python = home / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
    install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*install, *([] if dependencies else ["--no-deps"]), *packages], check=True, stdout=sys.stderr)
    return str(python)


def clingo() -> list[str]:
    """The command of plain clingo, with JSON output."""
    return [python_with("clingo==5.8.3"), "-m", "clingo", "--warn=none", "--outf=2"]


def _run_and_report(report: Path, timeout: float, command: list[str]) -> None:
    start = time.perf_counter()
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    alarm = threading.Timer(timeout, child.kill)
    alarm.start()
    usage = os.wait4(child.pid, 0)[2]
    alarm.cancel()
    seconds = time.perf_counter() - start
    megabytes = usage.ru_maxrss / (1024 * 1024 if sys.platform == "darwin" else 1024)
    report.write_text(f"{seconds if seconds < timeout else float('inf')} {megabytes}")


if __name__ == "__main__":
    _run_and_report(Path(sys.argv[1]), float(sys.argv[2]), sys.argv[3:])
