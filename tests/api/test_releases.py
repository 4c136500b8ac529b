"""Programs written against any release keep working. Never edit ``data/release_*.json``."""

import json

import numpy as np
import pytest

import queuemodels as qm
from tests import public_surface
from tests.cases import DATA

RELEASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(DATA.glob("release_*.json"))
}


def released(release, section):
    return {name: value for kind, name, value in RELEASES[release] if kind == section}


def each_released(section):
    return [(release, name) for release in RELEASES for name in released(release, section)]


@pytest.mark.parametrize("release", RELEASES)
def test_python_names_and_arguments(release):
    today = public_surface.python_names()
    assert set(released(release, "python")) - set(today) == set()
    for name, arguments in released(release, "python").items():
        if arguments is None:
            continue
        defaults = {key: default for key, _, default in today[name]}
        in_order = [key for key, by_position, _ in today[name] if by_position]
        were_in_order = [key for key, by_position, _ in arguments if by_position]
        assert in_order[: len(were_in_order)] == were_in_order, name
        for key, _, default in arguments:
            if default != "required" and name != "preset":  # see test_presets
                assert defaults[key] == default, (name, key)
            del defaults[key]
        assert "required" not in defaults.values(), name


@pytest.mark.parametrize("release", RELEASES)
def test_flags(release):
    today = public_surface.flags()
    for flag, (takes_a_value, choices) in released(release, "flags").items():
        assert today[flag][0] == takes_a_value, flag
        assert set(choices) <= set(today[flag][1] or choices), flag


@pytest.mark.parametrize(("release", "subject"), each_released("json"))
def test_json_keys(release, subject):
    assert set(released(release, "json")[subject]) - set(public_surface.json_keys(subject)) == set()


@pytest.mark.parametrize(("release", "name"), each_released("presets"))
def test_presets(release, name):
    model, which = name.split()
    then, today = released(release, "presets")[name], public_surface.preset_of(model, which)
    # The second release's own examples have since been given words, which change no number.
    added = ("words", "display") if name not in released("release_1", "presets") else ()
    assert {key: x for key, x in today["file"].items() if key not in added} == then["file"]
    assert today["cost"] == pytest.approx(then["cost"], rel=1e-7)
    for key, value in then["policy"].items():
        assert today["policy"][key] == (value if value == "never" else pytest.approx(value, 1e-3))
    has_paper = f"{model} paper" in released(release, "presets")
    assert qm.preset(model) == qm.preset(model, "paper" if has_paper else "realistic")


@pytest.mark.parametrize("release", RELEASES)
def test_page_addresses(release):
    assert set(released(release, "pages")) <= set(public_surface.pages())


def test_a_program_that_solves(tmp_path):
    oven = qm.preset("startup").replace({"system.service": qm.Gamma(1, 0.5)})
    qm.save([oven], tmp_path / "oven.json")
    assert qm.load_all(tmp_path / "oven.json") == [qm.load(str(tmp_path / "oven.json"))] == [oven]
    best = qm.solve(qm.Scenario(oven.model, oven.system, oven.costs, {"N": {"max": 50}}, {}, "A"))
    assert str(best).startswith("Switch the server on when 9 jobs are waiting. That costs 102.")
    assert list(best.to_frame()) == ["group", "key", "label", "value", "unit"]
    assert best.distribution(200) @ np.arange(200) == pytest.approx(best.measures["mean_in_system"])
    assert "<html" in qm.report(solution=best)

    shares = []
    grid = qm.sweep(oven, {"policy.N": range(8, 11)}, ["mean_wait"], shares.append)
    assert (grid["cost"][1], shares[-1]) == (pytest.approx(best.cost), 1)
    assert list(grid.to_frame()) == ["policy.N", "cost", "mean_wait"]

    run = qm.simulate(scenario=oven, seed=1, precision=0.02, max_seconds=20)
    assert run.cost.mean == pytest.approx(best.cost, rel=0.05)
    assert run.cost.mean in run.cost
    assert list(run.to_frame()) == ["key", "mean", "low", "high"]
    with pytest.raises(qm.OverloadError):
        qm.solve(oven.replace({"system.arrival_rate": 2}))
    with pytest.raises(qm.InfeasibleError):
        qm.solve(oven.replace({"limits.mean_in_system": {"max": 0.01}}))


def test_a_program_that_fits(tmp_path):
    options = {"where": {"site": "a"}, "unit": "day", "number_unit": "day", "decimal": "."}
    options |= {"arrival": "arrived", "window": ("2025-03-03", None), "hours": (0, 24)}
    options |= {"date_order": "ymd", "clock": "h:mm", "serial_dates": "no", "time_zone": "UTC"}
    options |= {"failed_value": "1", "encoding": "utf-8", "header_row": 1, "skip_gaps": False}
    options |= dict.fromkeys(["start", "end", "date", "sheet"])
    lives = qm.fit(public_surface.write_records(tmp_path), "age", "failed", "entry", **options)
    assert lives.rows_used == 120
    assert lives.distribution("weibull").shape == pytest.approx(2.5, rel=0.02)
    assert len(lives.to_frame()) == len(lives.fits)
    pumps, fits = qm.preset("age_replacement", "realistic"), {"lifetime": lives}
    fitted = qm.apply_fits(pumps, fits, {"lifetime": "weibull"})
    assert fitted.system["lifetime"] == lives.distribution("weibull")
    assert len(qm.bootstrap(pumps, fits, {"lifetime": "weibull"}, 20, 1).to_frame()) > 0
