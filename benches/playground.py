"""Compares the playground's route with the command line on each shipped example, and weighs the idle server."""

import http.client
import json
import shlex
import statistics
import subprocess
import time
from typing import Any

from measure import ROOT, owlingo

REPEATS = 9


def ask(address: str, path: str, request: object = None) -> Any:
    connection = http.client.HTTPConnection(address)
    if request is None:
        connection.request("GET", path)
    else:
        connection.request("POST", path, json.dumps(request), {"Content-Type": "application/json"})
    reply = json.load(connection.getresponse())
    connection.close()
    return reply


def milliseconds(address: str, example: dict[str, Any]) -> tuple[float, float]:
    """The medians by command line and by route. They take turns, so that both meet the same load."""
    folder = ROOT / "examples" / example["name"]
    words = shlex.split((folder / f"{example['variant']}.command".lstrip(".")).read_text())
    direct, routed = [], []
    for _ in range(REPEATS):
        start = time.perf_counter()
        status = subprocess.run([owlingo(), *words[1:]], cwd=folder, capture_output=True).returncode
        middle = time.perf_counter()
        outcome = ask(address, "/run", example["request"])
        routed.append(time.perf_counter() - middle)
        direct.append(middle - start)
        assert outcome["Status"] == status < 2, outcome
    return 1000 * statistics.median(direct), 1000 * statistics.median(routed)


def resident_megabytes(process: int) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(process)])) / 1024


def main() -> None:
    with subprocess.Popen([owlingo(), "serve", "--port=0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = next(iter(server.stdout or [])).split("/")[2]
            at_start = resident_megabytes(server.pid)
            print(f"{'example':32}{'command ms':>12}{'route ms':>10}{'ratio':>7}{'more ms':>9}")
            for example in ask(address, "/examples"):
                direct, routed = milliseconds(address, example)
                name = f"{example['name']} {example['variant']}"
                print(f"{name:32}{direct:12.1f}{routed:10.1f}{routed / direct:7.2f}{routed - direct:+9.1f}")
            print(
                f"idle server: {at_start:.1f} MB at the start, {resident_megabytes(server.pid):.1f} MB after the runs"
            )
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
