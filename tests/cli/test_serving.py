"""The dashboard's server, without a browser."""

import os
import runpy
import socket
from unittest.mock import Mock

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.browser.harness import Server, dashboard, script
from tests.cases import ROOT

# Both of Streamlit's look-ups are replaced, so that neither test can reach the network.
MOCKS = """
from streamlit import net_util
net_util._internal_ip = "127.0.0.1"
net_util._make_blocking_http_get = lambda url, timeout: print("looked up", flush=True)
print("mocked", flush=True)
"""


def output_after_a_foreign_origin(command, folder):
    (folder / "sitecustomize.py").write_text(MOCKS)
    env = {**os.environ, "PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)])}
    with Server(command, env=env) as server:
        assert "mocked" in server.output()
        address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
        with (
            socket.create_connection(("127.0.0.1", server.port)) as direct,
            pytest.raises(InvalidStatus, match="403"),
        ):
            connect(address, sock=direct, origin="http://elsewhere.invalid").close()
        return server.output()


@pytest.mark.slow
def test_a_foreign_origin_is_refused_without_looking_up_our_address(tmp_path):
    assert "looked up" not in output_after_a_foreign_origin(dashboard, tmp_path)


@pytest.mark.slow
def test_streamlit_alone_would_look_it_up(tmp_path):
    (tmp_path / "empty.py").touch()
    output = output_after_a_foreign_origin(
        lambda port: script(tmp_path / "empty.py", port), tmp_path
    )
    assert "looked up" in output


def test_it_starts_beside_a_file_named_like_one_of_pythons(tmp_path):
    (tmp_path / "queue.py").write_text("open('ran', 'w').close()")
    with Server(cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(ROOT)}):
        assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("address", "host"), [("0.0.0.0", "127.0.0.1"), ("::", "::1"), ("localhost", "localhost")]
)
def test_the_health_check_asks_where_the_server_listens(address, host, monkeypatch):
    connect = Mock()
    connect().getresponse().status = 200
    monkeypatch.setattr("http.client.HTTPConnection", connect)
    monkeypatch.setattr(os, "environ", {"ADDRESS": address, "PORT": "8501"})
    with pytest.raises(SystemExit) as ended:
        runpy.run_path(str(ROOT / "deploy" / "healthcheck.py"))
    assert (ended.value.code, connect.call_args.args) == (False, (host, 8501))
