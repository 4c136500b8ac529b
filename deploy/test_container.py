"""The Dockerfile's steps, replayed without a container engine, and the proxy in front of them.

Needs Linux, root, nginx and a system Python 3.11 with ``venv``.
"""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.models import MODELS
from queuemodels.records.samples import sample_file
from tests.browser.harness import Server, Visitor, chromium, free_port
from tests.cases import ROOT

INSTALL_SETTINGS = {k: v for k, v in os.environ.items() if re.match(r"PIP_|SSL_|.*_proxy", k, re.I)}


class Image:
    """The result of running the Dockerfile's instructions, with its WORKDIR in a fresh folder."""

    def __init__(self, folder):
        self.folder, self.workdir, self.context = folder, folder / "workdir", folder / "context"
        for path in (self.workdir, self.context, folder / "bin"):
            path.mkdir()
        for name in re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.M):
            self.copy(ROOT / name, self.context / name)
        (folder / "bin" / "python").symlink_to("/usr/bin/python3")
        self.env = {"PATH": f"{folder}/bin:/usr/sbin:/usr/bin:/bin"}
        text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
        text = text.replace(re.search(r"^WORKDIR (.+)", text, re.M)[1], str(self.workdir))
        self.settings = {}
        for instruction, rest in re.findall(r"^([A-Z]+) (.+)", text, re.M):
            if instruction == "ENV":
                self.env |= dict(pair.split("=") for pair in rest.split())
            elif instruction == "COPY":
                source, target = rest.split()
                self.copy(
                    self.context / source, self.workdir / (source if target == "." else target)
                )
            elif instruction == "RUN":
                env = {**self.env, **INSTALL_SETTINGS, "HOME": str(Path.home())}
                subprocess.run(rest, shell=True, cwd=self.workdir, env=env, check=True)
            else:
                self.settings[instruction] = rest
        assert set(self.settings) == {"FROM", "WORKDIR", "USER", "EXPOSE", "HEALTHCHECK", "CMD"}

    @staticmethod
    def copy(source, target):
        if source.is_dir():
            shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(source, target)

    def command(self, instruction, port, **env):
        """The instruction's command as USER, with a read-only root and one writable folder."""
        user, group = self.settings["USER"].split(":")
        words = json.loads(self.settings[instruction][self.settings[instruction].index("[") :])
        scratch = tempfile.mkdtemp(dir=self.folder)
        env = {**self.env, "PORT": port, "ADDRESS": "127.0.0.1", "TMPDIR": scratch, **env}
        as_user = ["setpriv", f"--reuid={user}", f"--regid={group}", "--clear-groups", "env", "-i"]
        run = shlex.join([*as_user, *(f"{key}={value}" for key, value in env.items()), *words])
        # These mounts exist only in the new process's own namespace.
        lock = f"mount -t tmpfs -o mode=1777 tmpfs {scratch} && mount -o remount,bind,ro /"
        is_locked = f"! touch {self.workdir}/probe 2>/dev/null"
        return ["unshare", "--mount", "sh", "-c", f"{lock} && {is_locked} && exec {run}"]

    def start(self, prefix="", **env):
        env["STREAMLIT_SERVER_BASE_URL_PATH"] = prefix.strip("/")
        return Server(
            lambda port: self.command("CMD", port, **env), prefix=prefix, cwd=self.workdir
        )

    def is_healthy(self, port, **env):
        return (
            subprocess.run(self.command("HEALTHCHECK", port, **env), cwd=self.workdir).returncode
            == 0
        )


@pytest.fixture(scope="module")
def image():
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        yield Image(Path(folder))


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def test_it_serves_without_root_or_compiling_and_stops_cleanly(image, browser):
    with image.start(NUMBA_DEBUG_CACHE=1) as server, Visitor(browser) as visitor:
        assert Path(f"/proc/{server.process.pid}").stat().st_uid != 0
        assert image.is_healthy(server.port)
        for model in MODELS:
            visitor.open(f"{server.url}/{model}")
            visitor.click("tab", "Check")
            expect(visitor.page.get_by_role("figure", name="Simulated points")).to_be_visible()
        assert "data loaded" in server.output()
        assert "data saved" not in server.output(), "something had to be compiled"
        server.process.send_signal(signal.SIGTERM)
        assert server.process.wait(60) == 0
        assert "Traceback" not in server.output()
    assert not image.is_healthy(server.port)


SCRIPT_BYTES = """() => ["encodedBodySize", "decodedBodySize"].map(size => performance
  .getEntriesByType("resource").filter(entry => entry.name.includes("/static/js/"))
  .reduce((sum, entry) => sum + entry[size], 0))"""


def test_two_replicas_under_a_sub_path_behind_nginx(image, browser, tmp_path):
    with image.start("/queues") as first, image.start("/queues") as second:
        assert image.is_healthy(first.port, STREAMLIT_SERVER_BASE_URL_PATH="queues")
        port, site = free_port(), (ROOT / "deploy" / "nginx.conf").read_text()
        site = site.replace(":8501", f":{first.port}").replace(":8502", f":{second.port}")
        site = site.replace("listen 80", f"listen 127.0.0.1:{port}").replace("listen [::]:80;", "")
        site = site.replace("server_name queues.localhost", "server_name 127.0.0.1")
        # As Debian's and Ubuntu's default site is.
        site += f"server {{ listen 127.0.0.1:{port} default_server; return 200 'default site'; }}"
        log = f"log_format replica $upstream_addr; access_log {tmp_path}/access.log replica;"
        main = f"daemon off; pid {tmp_path}/pid; events {{}} http {{ {log} {site} }}"
        (tmp_path / "nginx.conf").write_text(main)
        command = ["nginx", "-e", "stderr", "-c", tmp_path / "nginx.conf"]
        with Server(lambda _: command, port, "/queues") as proxy, Visitor(browser) as visitor:
            other_name = visitor.page.request.get(proxy.url, headers={"Host": "other.invalid"})
            assert other_name.text() == "default site"
            (tmp_path / "access.log").write_text("")
            scenario = qm.preset("startup", "realistic")
            visitor.open(proxy.link(scenario))
            visitor.chart()
            assert qm.load(visitor.download("Save")) == scenario
            visitor.click("link", "Your data")
            visitor.upload("pumps.csv", sample_file("lifetimes"))
            visitor.click("button", "Use in model")
            expect(visitor.answer).to_contain_text(re.compile(r"Replace the \w+ at an age"))
            assert visitor.page.url.startswith(f"{proxy.url}/part_replacement?s=")
            sent, size = visitor.page.evaluate(SCRIPT_BYTES)
            assert sent < size / 2, "Streamlit's scripts are not compressed"
            assert len(set((tmp_path / "access.log").read_text().split())) == 1, "not sticky"
