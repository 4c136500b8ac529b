"""Streamlit's own command line, after what must be done before the first visitor."""

from streamlit import net_util

from queuemodels.simulation.framework import precompile


def keep_offline() -> None:
    """Streamlit asks a web service for this machine's address when it meets a foreign Origin."""
    vars(net_util).update(get_external_ip=_no_address, get_internal_ip=_no_address)


def _no_address() -> None:
    return None


if __name__ == "__main__":
    from streamlit.web.cli import main

    keep_offline()
    precompile.start()
    main(prog_name="streamlit")
