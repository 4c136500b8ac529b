"""The commands that say what there is: ``models``, ``describe`` and ``example``."""

from argparse import Namespace

import queuemodels as qm
from queuemodels.cli.printing import print_json, print_table, say
from queuemodels.models import find_model
from queuemodels.scenario.files import opening_preset


def run_models(arguments: Namespace) -> None:
    models = qm.list_models().reset_index()
    if arguments.json:
        print_json(models.to_dict("records"))
        return
    rows = [(row.model, row.question, ", ".join(row.presets)) for row in models.itertuples()]
    print_table([("Model", "Answers", "Presets"), *rows])


def run_describe(arguments: Namespace) -> None:
    keys = qm.describe(arguments.model).reset_index()
    if arguments.json:
        print_json(keys.to_dict("records"))
        return
    guide = find_model(arguments.model).guide
    say(guide.title, guide.situation, guide.question)
    for kind, rows in keys.groupby("kind", sort=False):
        say("")
        table = rows[["key", "label", "unit", "when"]].replace({"when": {"always": ""}})
        print_table([(f"{kind.capitalize()}s", "", "", ""), *table.itertuples(index=False)])


def run_example(arguments: Namespace) -> None:
    model, name = arguments.model, arguments.preset
    print_json((opening_preset(model) if name is None else qm.preset(model, name)).to_dict())
