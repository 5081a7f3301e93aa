from pathlib import Path

import pytest

import shword


def test_a_script_lists_its_programs_and_runs_none() -> None:
    report = shword.inspect("d=out; touch $d/{a,b} >log && echo $(touch $who)", env={})
    calls = [(call["program"], call["argv"]) for call in report["invocations"] if call["program"]]
    assert sorted(calls, key=str) == [
        ("echo", None),
        ("touch", None),
        ("touch", ["touch", "out/a", "out/b"]),
    ]
    assert list(Path().iterdir()) == []


def test_words_have_fields_and_no_invocations() -> None:
    report = shword.inspect("$two $missing", context="words", assume_unset=True)
    assert [word["fields"] for word in report["words"]] == [["x", "y"], []]
    assert "invocations" not in report


@pytest.mark.parametrize("text", ["echo $x", "echo 日本\udcff $x", "echo é $x".encode()])
def test_a_span_is_a_slice_of_the_text(text: str | bytes) -> None:
    (variable,) = shword.inspect(text)["variables"]
    assert variable["span"] == (len(text) - 2, len(text))


def test_bad_syntax_is_an_error() -> None:
    with pytest.raises(shword.Error) as caught:
        shword.inspect("if true; then")
    assert caught.value.kind == "syntax"


def test_a_field_that_is_not_utf8_has_surrogates() -> None:
    (call,) = shword.inspect(r"echo $'\xff'")["invocations"]
    assert call["argv"] == ["echo", "\udcff"]
