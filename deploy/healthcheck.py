"""Exit with 0 if the dashboard on this machine answers."""

import os
import sys
from http.client import HTTPConnection

prefix = os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", "").strip("/")
address = os.environ.get("ADDRESS", "0.0.0.0")
host = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
connection = HTTPConnection(host, int(os.environ["PORT"]), timeout=4)
try:
    connection.request("GET", "/" + f"{prefix}/_stcore/health".lstrip("/"))
    sys.exit(connection.getresponse().status != 200)
except OSError as error:
    sys.exit(f"No answer: {error}")
