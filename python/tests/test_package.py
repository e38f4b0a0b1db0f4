"""The command that the wheel installs, and the documentation."""

import doctest
import http.client
import inspect
import json
import signal
import subprocess
import sysconfig
from pathlib import Path

import owlingo
import pytest

COMMAND = Path(sysconfig.get_path("scripts"), "owlingo")


@pytest.mark.parametrize(("program", "status", "words"), [("a.", 0, "\na\n"), (":- .", 1, "UNSAT"), ("a(", 2, "error")])
def test_the_command_solves(program: str, status: int, words: str) -> None:
    ended = subprocess.run([COMMAND, "solve", "-"], input=program, capture_output=True, text=True)
    assert ended.returncode == status
    assert words in ended.stdout + ended.stderr


def test_the_command_has_the_package_s_version() -> None:
    assert subprocess.check_output([COMMAND, "--version"], text=True).startswith(f"owlingo {owlingo.__version__}")


def test_the_command_serves_the_playground_until_ctrl_c(tmp_path: Path) -> None:
    (tmp_path / "owlingo.py").write_text("raise SystemExit('not the package')")
    with subprocess.Popen([COMMAND, "serve", "--port=0"], stdout=subprocess.PIPE, text=True, cwd=tmp_path) as server:
        try:
            connection = http.client.HTTPConnection(next(iter(server.stdout or [])).split("/")[2])
            request = {"command": ["solve"], "inputs": ["a.lp"], "files": {"a.lp": "a."}}
            connection.request("POST", "/run", json.dumps(request), {"Content-Type": "application/json"})
            assert json.load(connection.getresponse())["Output"]["Call"][0]["Witnesses"] == [{"Value": ["a"]}]
            connection.close()
            server.send_signal(signal.SIGINT)
            assert server.wait(30) == -signal.SIGINT
        finally:
            server.kill()


def test_the_examples_in_the_documentation_work(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    page = (Path(__file__).parents[2] / "docs/python.md").read_text().replace("```", "")
    for text in (page, owlingo.__doc__):
        result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text or "", {}, "page", None, 0))
        assert result.attempted > 0 == result.failed


def test_all_that_is_public_has_a_docstring() -> None:
    for name in owlingo.__all__:
        public = getattr(owlingo, name)
        members = [it for key, it in vars(public).items() if not key.startswith("_")]
        for item in [public, *(it for it in members if inspect.isfunction(it) or isinstance(it, property))]:
            assert item.__doc__, (name, item)
