"""Streamlit's own command line, with what can be done before the first visitor.

It is outside ``ui`` so that the server can listen while that, and SciPy, are still being imported.
"""

import gc
import threading
import time
from importlib import import_module

from streamlit import net_util, runtime


def keep_offline() -> None:
    """Streamlit asks a web service for this machine's address when it meets a foreign Origin."""
    vars(net_util).update(get_external_ip=_no_address, get_internal_ip=_no_address)


def _no_address() -> None:
    return None


def _is_serving() -> bool:
    return runtime.exists() and runtime.get_instance().state != runtime.RuntimeState.INITIAL


def _prepare() -> None:
    # Begun sooner, this would hold up the server. Now it overlaps the browser's own start.
    while not _is_serving():
        time.sleep(0.01)
    try:
        import_module("queuemodels.ui")  # first, and alone: pages wait on its import lock
        import_module("queuemodels.ui.model_page")
        gc.freeze()  # modules last for ever, so no collection need look through them again
    finally:
        gc.enable()
    import_module("queuemodels.simulation.framework.precompile").start()


if __name__ == "__main__":
    gc.disable()  # until the imports are done: they make many objects, and little garbage
    from streamlit.web.cli import main

    keep_offline()
    threading.Thread(target=_prepare, name="prepare", daemon=True).start()
    main(prog_name="streamlit")
