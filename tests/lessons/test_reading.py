import pytest

from queuemodels.errors import InputError
from queuemodels.lessons.reading import FOLDER_VARIABLE, lesson_files, read_lesson
from queuemodels.lessons.working import work_out
from queuemodels.ui.lessons import lesson_data
from tests.cases import ROOT

TEXT = lesson_files()["nearly_full"].read_text(encoding="utf-8")


def page_for(text):
    return lesson_data(work_out(read_lesson(text.encode())))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(encoding, newline):
    text = TEXT.replace("One clerk", "One café clerk")
    assert read_lesson(text.replace("\n", newline).encode(encoding)) == read_lesson(text.encode())


def test_the_right_guess_follows_a_teachers_change():
    assert page_for(TEXT.replace('asked = "19/h"', 'asked = "18.4/h"'))["right"] == 1


def test_an_overloaded_stop_is_a_gap_in_the_line():
    text = TEXT.replace('shows = "utilisation"\n', "").replace('"19.6/h"', '"21/h"')
    line = page_for(text)["lines"][0]
    assert (line["values"][-1], line["texts"][-1]) == (None, "overloaded")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('title = "From', "title = “From", "not a lesson in TOML.*line 1.*straight quotation"),
        ("title =", "titel =", "Did you mean 'title'"),
        ('answer = "wait"', 'answer = "wiat"', "answer: unknown line"),
        ('answer = "wait"', "answer = 3", "answer must be text"),
        ('asked = "19/h"', "asked = 19", "slider.asked must be one of slider.values"),
        ('"10/h"', "true", "each of slider.values must be a number"),
        ('"10/h"', '"11/h"', "different number at each"),
        ('"19.6/h"', '"21/h"', "overload the system"),
        ('"10/h",', '"10/h",' * 50, "list of 2 to 41"),
        ('key = "system.arrival_rate"', 'key = "system.arival_rate"', "arrival_rate"),
        ('shows = "mean_wait"', 'shows = "wait"', "unknown measure"),
        ('shows = "mean_wait"', 'shows = "mean_wait"\nchanges.costs.server = 1', "dotted keys"),
        ("{wait.start} on", "{wait.begin} on", "unknown placeholder"),
        ('"34 min"', '"55 min"', "No one guess is nearest"),
        ('"34 min"', '"34 EUR"', "must be a time"),
        ('"34 min"', "nan", r"guesses\[1\].value must be a number"),
        ("version = 1\n", "", "version is missing"),
        ("[slider]", "#" * 100_000 + "\n[slider]", "100 kB"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_is_named(old, new, message):
    assert old in TEXT
    with pytest.raises(InputError, match=message):
        page_for(TEXT.replace(old, new))


def test_a_teachers_folder_adds_to_ours(tmp_path, monkeypatch):
    (tmp_path / "01-my bank.toml").write_text(TEXT, encoding="utf-8")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    assert list(lesson_files())[5:] == ["check_the_table", "my bank"]
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "missing"))
    with pytest.raises(InputError, match="names no folder"):
        lesson_files()


def test_the_manuals_example():
    manual = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    page = page_for(manual.split("```toml")[1].split("```")[0])
    assert page["situation"].endswith("wait 18 minutes.")  # M/M/1: 2 min × 0.9 / 0.1
    assert page["guesses"][page["right"]] == "Under a minute"
