import pytest

from queuemodels.quantities.words import Words

CALLS = Words.of({"server": "agent", "job": "query"})


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Have 9 servers on duty.", "Have 9 agents on duty."),
        ("A server takes a job. Jobs wait.", "An agent takes a query. Queries wait."),
        ("Give costs.server or policy.servers.max", "Give costs.server or policy.servers.max"),
        ("An observer's jobless", "An observer's jobless"),
    ],
)
def test_sentences(ours, theirs):
    assert CALLS(ours) == theirs


def test_an_irregular_plural():
    assert Words.of({"job": ["person", "people"]})("1 job, 2 jobs") == "1 person, 2 people"


@pytest.mark.parametrize("word", ["web server", "CNC machine", r"\1 (a|b", "{x}", "unit"])
def test_a_word_is_text_and_is_put_in_once(word):
    words = Words.of({"server": word})
    assert words(words("Use a server")) == f"Use a {word}"
