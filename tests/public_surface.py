"""What programs can rely on, as plain data. Run this on a release to freeze it."""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
from pathlib import Path

import numpy as np

import queuemodels as qm
from queuemodels.cli import main
from queuemodels.cli.arguments import build_parser
from queuemodels.models import MODELS
from queuemodels.scenario import presets

# How the models compute with a distribution, which the manual never offered.
INTERNAL = {
    *("at_age", "checked", "density_range", "excess_slope", "excess_transform", "numbers"),
    *("parameter_names", "read", "tail_series", "add_note", "args", "with_traceback"),
    *("changed", "is_checked", "is_in_textbook_form", "other_names", "textbook", "unchecked"),
    "with_textbook",
}


def arguments_of(function):
    """Each argument's name, whether it can be given by position, and its default."""
    found = []
    for argument in inspect.signature(function).parameters.values():
        if argument.kind not in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL):
            is_plain = isinstance(argument.default, str | float | int | tuple | None)
            default = repr(argument.default) if is_plain else "optional"
            if argument.default is argument.empty:
                default = "required"
            found.append([argument.name, argument.kind != argument.KEYWORD_ONLY, default])
    return found


def python_names():
    """The arguments of each public function, class and method; None for an attribute."""
    found = {}
    for name in qm.__all__:
        thing = getattr(qm, name)
        is_error = inspect.isclass(thing) and issubclass(thing, Exception)
        found[name] = arguments_of(thing) if callable(thing) and not is_error else None
        if dataclasses.is_dataclass(thing):
            members = {*dir(thing), *(field.name for field in dataclasses.fields(thing))}
            for key in sorted(key for key in members - INTERNAL if not key.startswith("_")):
                member = getattr(thing, key, None)
                found[f"{name}.{key}"] = arguments_of(member) if inspect.isroutine(member) else None
    return found


def flags():
    """Each command's flags, with whether they take a value, and their choices."""
    parser = build_parser()
    [commands] = [a for a in parser._actions if isinstance(a, argparse._SubParsersAction)]
    return {
        f"{command} {flag}".strip(): [action.nargs != 0, list(action.choices or [])]
        for command, each in {"": parser, **commands.choices}.items()
        for action in each._actions
        for flag in action.option_strings
    }


def write_records(folder):
    """Lifetimes and arrivals in one file, without randomness."""
    shares = (np.arange(120) * 37 % 120 + 0.5) / 120
    ages = 200 * (-np.log(shares)) ** 0.4
    arrived = np.datetime64("2025-03-03T09:00") + np.cumsum(1 - 9 * np.log(shares)).astype(int)
    rows = [
        f"{min(age, 250):.1f},{int(age < 250)},0,{at},a"
        for age, at in zip(ages, arrived, strict=True)
    ]
    path = Path(folder) / "records.csv"
    path.write_text("\n".join(["age,failed,entry,arrived,site", *rows]))
    return str(path)


def printed_json(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main([*arguments, "--json"]) == 0
    return json.loads(out.getvalue())


def key_paths(value, prefix=""):
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, f"{prefix}[]")}
    if isinstance(value, dict):
        return {path for key, x in value.items() for path in key_paths(x, f"{prefix}/{key}")}
    return {f"{prefix}: {'text' if isinstance(value, str) else 'value'}"} - {"/notes[]: text"}


def json_keys(subject):
    """The keys that the commands print for a model's default example, or for "records"."""
    with tempfile.TemporaryDirectory() as folder:
        file = f"{folder}/scenario.json"
        if subject == "records":
            columns = "--time age --event failed --entry entry --arrival arrived --unit hour"
            printed = {"fit": printed_json("fit", write_records(folder), *columns.split())}
        else:
            qm.save(qm.preset(subject), file)
            measure = "mean_wait" if "mean_wait" in MODELS[subject].measures() else "failure_rate"
            vary = f"--vary=costs.{next(iter(qm.preset(subject).costs))}=5:6:2"
            printed = {
                "solve": printed_json("solve", file),
                "sweep": printed_json("sweep", file, vary, "--measure", measure),
                "simulate": printed_json("simulate", file, "--precision", "0.1"),
            }
    return sorted(f"{name} {path}" for name, x in printed.items() for path in key_paths(x))


def preset_of(model, which):
    scenario = qm.preset(model, which)
    solution = qm.solve(scenario)
    return {"file": scenario.to_dict(), "policy": dict(solution.policy), "cost": solution.cost}


def pages():
    return sorted(path.stem for path in (Path(qm.__file__).parent.parent / "pages").glob("*.py"))


if __name__ == "__main__":
    sections = {
        "python": python_names(),
        "flags": flags(),
        "json": {subject: json_keys(subject) for subject in [*MODELS, "records"]},
        "presets": {
            f"{model} {which}": preset_of(model, which)
            for model in MODELS
            for which in presets(model)
            if which in ("paper", "realistic")
        },
        "pages": dict.fromkeys(pages()),
    }
    lines = (
        json.dumps([section, name, value], ensure_ascii=False)
        for section, entries in sections.items()
        for name, value in entries.items()
    )
    print("[\n" + ",\n".join(lines) + "\n]")
