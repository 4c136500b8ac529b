"""A scenario in an address: its file form, compressed, in URL-safe Base64."""

import base64
import json
import zlib

from queuemodels.distributions import Empirical
from queuemodels.errors import InputError
from queuemodels.scenario.core import Scenario
from queuemodels.scenario.files import parse_json
from queuemodels.scenario.stored import VERSION, check_version

QUERY_KEY = "s"
MAX_LENGTH = 6_000  # proxies commonly refuse request lines over 8 kB
_MAX_UNPACKED = 2_000_000
_MAX_SAMPLE = 50_000  # not worth compressing to find out


def to_token(scenario: Scenario) -> str | None:
    """The value of the query key, such as ``1.eNq…``; None if too long for a link."""
    samples = [value for value in scenario.system.values() if isinstance(value, Empirical)]
    if sum(len(sample.values) for sample in samples) > _MAX_SAMPLE:
        return None
    text = json.dumps(scenario.to_dict(), separators=(",", ":"), ensure_ascii=False).encode()
    packed = base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip("=")
    fits = len(packed) <= MAX_LENGTH and len(text) <= _MAX_UNPACKED
    return f"{VERSION}.{packed}" if fits else None


def from_token(token: str) -> Scenario:
    damaged = InputError(
        "The link is cut short or damaged. Copy the whole address again, or ask for the "
        "scenario as a file."
    )
    version, _, packed = token.strip().partition(".")
    if not (version.isascii() and version.isdigit() and len(version) < 6):
        raise damaged
    check_version(int(version))
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(packed + "=="), _MAX_UNPACKED + 1)
    except (ValueError, zlib.error):
        raise damaged from None
    if not unpacker.eof:
        raise damaged
    return Scenario.from_dict(parse_json(text))
