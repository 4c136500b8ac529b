"""Every public name explains its parameters, with an example that runs."""

import dataclasses
import doctest
import inspect
import re

import numpy as np
import pytest

import queuemodels as qm


@pytest.mark.parametrize("name", qm.__all__)
def test_docstring(name, tmp_path, monkeypatch):
    thing = getattr(qm, name)
    text = inspect.cleandoc(thing.__doc__)
    if inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
        parameters = inspect.signature(thing).parameters.values()
        headings = re.findall(r"^([a-z]\w*(?:, \w+)*)(?: : .*)?\n    \S", text, re.M)
        explained = set(", ".join(headings).split(", "))
        assert {p.name for p in parameters if not p.name.startswith("_")} - explained == set()
        assert all(p.kind != p.VAR_KEYWORD for p in parameters)
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(text, {"qm": qm, "np": np}, name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert (result.failed, result.attempted > 0) == (0, True)


def test_help_on_the_package_opens_with_an_example():
    example = doctest.DocTestParser().get_doctest(qm.__doc__, {}, "queuemodels", None, 0)
    assert example.examples[0].lineno < 3
    assert doctest.DocTestRunner().run(example).failed == 0
