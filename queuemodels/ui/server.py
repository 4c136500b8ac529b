"""Streamlit's own command line, after what must be done before the first visitor."""

from queuemodels.simulation.framework import precompile
from queuemodels.ui.internals import keep_offline

if __name__ == "__main__":
    from streamlit.web.cli import main

    keep_offline()
    precompile.start()
    main(prog_name="streamlit")
