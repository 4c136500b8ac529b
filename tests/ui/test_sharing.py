import pytest

from queuemodels.scenario.links import MAX_LENGTH
from queuemodels.ui.sharing import is_local, qr_code


@pytest.mark.parametrize("host", ["localhost:8501", "127.0.0.1", "[::1]:80", "0.0.0.0"])
def test_an_address_that_a_phone_cannot_open_is_noticed(host):
    assert is_local(f"http://{host}/startup")


@pytest.mark.parametrize("host", ["192.168.1.20:8501", "queues.example.edu"])
def test_other_addresses_are_not(host):
    assert not is_local(f"https://{host}/startup")


def test_the_longest_link_has_no_code():
    assert qr_code("x" * 2_900).startswith("data:image/svg+xml")
    assert qr_code("x" * MAX_LENGTH) is None
