"""A page's address as a link and a QR code, so that a class can open it from the screen."""

from collections.abc import Mapping
from html import escape
from ipaddress import ip_address
from urllib.parse import urlencode, urljoin, urlsplit

import streamlit as st

_AS_FILE = "Save downloads it as a file, which can be shared."


def show_share_button(page_name: str, query: Mapping[str, str] | None) -> None:
    """``query`` is None for a scenario that is too large for a link."""
    if st.button("Share", type="tertiary", icon=":material/qr_code_2:", key="share"):
        _show_code(page_name, query)


@st.dialog("Scan to open this page", width="medium")
def _show_code(page_name: str, query: Mapping[str, str] | None) -> None:
    if query is None:
        st.info(f"This scenario is too large for a link. {_AS_FILE}")
        return
    address = urljoin((st.context.url or "").rstrip("/"), page_name)
    address += f"?{urlencode(query)}" if query else ""
    if is_local(address):
        st.warning(
            "This address works only on this computer. For a class, start the dashboard with "
            "`queuemodels --address 0.0.0.0`, and open it here by this computer's network address."
        )
    if picture := qr_code(address):
        st.html(f'<img class="qm-qr" alt="A QR code of the link below" src="{escape(picture)}">')
    else:
        st.info("This link is too long for a QR code. Copy it from here instead.")
    st.code(address, language=None)


def qr_code(address: str) -> str | None:
    """As a data address of an SVG picture, made on this server; None if it will not fit."""
    import segno  # only those who share wait for it

    try:
        code = segno.make_qr(address, error="l")
    except segno.DataOverflowError:
        return None
    return code.svg_data_uri(light="#fff", omitsize=True)


def is_local(address: str) -> bool:
    host = urlsplit(address).hostname or "localhost"
    try:
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return host == "localhost"
