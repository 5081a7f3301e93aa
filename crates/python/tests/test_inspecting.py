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


def test_a_command_has_its_directories_and_what_it_wraps() -> None:
    _, uv = shword.inspect("cd a && uv run rm *.o", cwd="/no/such", wrappers=["uv run"])[
        "invocations"
    ]
    (rm,) = uv["runs"]
    assert (rm["program"], rm["directories"]) == ("rm", ["/no/such/a"])
    assert rm["arguments"][1]["choices"] == [[{"glob": "*.o"}]]


def test_a_script_starts_in_the_directory_of_the_process() -> None:
    assert shword.inspect("ls")["invocations"][0]["directories"] == [str(Path.cwd())]
    assert shword.inspect("ls", cwd="a")["invocations"][0]["directories"] == [str(Path.cwd() / "a")]


def test_a_sourced_file_is_read_on_request_and_its_spans_are_its_own() -> None:
    library = "# 日本語\ntool=cc; make é"
    Path("lib.sh").write_text(library, encoding="utf-8")
    text = ": é; . ./lib.sh; $tool"
    assert "cc" not in [call["program"] for call in shword.inspect(text)["invocations"]]
    calls = {it["program"]: it for it in shword.inspect(text, follow_source=True)["invocations"]}
    assert library[slice(*calls["make"]["span"])] == "make é"
    assert text[slice(*calls["cc"]["span"])] == "$tool"

    Path("v.sh").write_text("v=1")
    assert shword.read_recipe(text=". ./v.sh; w=$v", follow_source=True) == {"v": "1", "w": "1"}
    assert shword.read_recipe(text="w=1; . ./x.sh", trust_source=["./x.*"]) == {"w": "1"}
