"""Doubts about text in ordinary notation."""

import pytest

import nucad


def test_a_note_is_a_warning_that_changes_no_result():
    with pytest.warns(UserWarning, match="'st' is read as one variable") as caught:
        assert not nucad.prove("s^2 + t^2 >= 2st")
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_a_clear_text_gets_no_warning():
    assert nucad.prove(r"\forall s, t \in [0, 1]: s t \le \frac{s + t}{2}")
