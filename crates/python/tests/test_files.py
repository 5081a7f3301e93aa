import json
from pathlib import Path

import pytest

import shword


def test_a_template_keeps_all_but_its_references() -> None:
    assert shword.template("it's $two\r\n$1 ${missing:-d} $(no)") == "it's x y\r\n$1 d $(no)"
    assert shword.template(b"\xff$two $HOME $UID", only=["t*", "UID"]) == b"\xffx y $HOME "
    assert shword.template("$two", only=[]) == "$two"
    assert shword.template("$two $HOME $a", only=["$two ${a}"]) == "x y $HOME "
    assert json.loads(shword.template('"$a"', quote="json", env={"a": '"\n'})) == '"\n'


def test_a_strict_template_lists_what_is_missing() -> None:
    with pytest.raises(shword.Error, match=r"(?s)first.*second") as caught:
        shword.template("ok\né $first $second", unset="error")
    error = caught.value
    assert (error.kind, error.line, error.column, error.span) == ("unset", 2, 3, (2, 8))


def test_an_env_file_is_a_dict_in_its_order() -> None:
    Path(".env").write_bytes(b"\xef\xbb\xbfZ=two words\r\ntwo=file\r\nA=${Z}/${two}")
    assert list(shword.read_env(".env").items()) == [
        ("Z", "two words"),
        ("two", "x y"),
        ("A", "two words/x y"),
    ]
    assert shword.read_env(Path(".env"), override=True)["A"] == "two words/file"
    assert shword.read_env(text="A=$$", dialect="compose") == {"A": "$"}


def test_a_bad_env_file_names_its_line() -> None:
    Path("bad").write_text("A=1\nB='open\n")
    with pytest.raises(shword.Error, match=r"^bad:2:") as caught:
        shword.read_env("bad")
    assert (caught.value.kind, caught.value.filename, caught.value.line) == ("syntax", "bad", 2)
    with pytest.raises(FileNotFoundError):
        shword.read_env("missing")


def test_a_recipe_gives_text_and_arrays() -> None:
    Path("PKGBUILD").write_text("v=1.2; src=(a-$v 'b c'); declare -A m=([k]=v); build() { make; }")
    assert shword.read_recipe("PKGBUILD") == {"v": "1.2", "src": ["a-1.2", "b c"], "m": {"k": "v"}}


def test_what_needs_a_program_is_an_error_or_unknown() -> None:
    recipe = "a=1\njobs=$(nproc)\nflags=-j$jobs"
    with pytest.raises(shword.Error) as caught:
        shword.read_recipe(text=recipe)
    assert (caught.value.kind, caught.value.line) == ("denied", 2)
    with pytest.warns(shword.ShellWarning, match="^2:"):
        found = shword.read_recipe(text=recipe, partial=True)
    assert found == {"a": "1", "jobs": None, "flags": None}
