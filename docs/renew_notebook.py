"""Run the worked notebook and keep its printed results. Figures are dropped, to keep it small."""

import tempfile
from pathlib import Path

import nbclient
import nbformat

PATH = Path(__file__).with_name("records_to_decision.ipynb")

notebook = nbformat.read(PATH, as_version=4)
with tempfile.TemporaryDirectory() as folder:
    nbclient.execute(notebook, cwd=folder, record_timing=False)
for cell in notebook.cells:
    if cell.cell_type == "code" and ".plot(" in cell.source:
        cell.outputs = []
notebook.metadata.pop("language_info", None)
nbformat.write(notebook, PATH)
