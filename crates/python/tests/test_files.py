import json
from pathlib import Path

import pytest

import shword


def test_a_template_keeps_all_but_its_references() -> None:
    assert shword.template("it's $two\r\n$1 ${missing:-d} $(no)") == "it's x y\r\n$1 d $(no)"
    assert shword.template(b"\xff$two $HOME $UID", only=["t*", "UID"]) == b"\xffx y $HOME "
    assert shword.template("$two", only=[]) == "$two"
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
