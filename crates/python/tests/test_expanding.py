import os
import pickle
import threading
from pathlib import Path
from typing import Any

import pytest

import shword


def test_args_sees_the_environment_and_the_files() -> None:
    Path("a.c").touch()
    assert shword.args('~/{1,2} $two "$two" *.c $((6*7)) $UID') == [
        *["/h/1", "/h/2", "x", "y", "x y", "a.c", "42"],
        str(os.getuid()),
    ]


def test_the_result_has_the_type_of_the_text() -> None:
    assert shword.args(b"\xff $two") == [b"\xff", b"x", b"y"]
    assert shword.args("\udcff é $'\\xfe'") == ["\udcff", "é", "\udcfe"]
    assert shword.value(Path("~/$two")) == "/h/x y"
    with pytest.raises(TypeError):
        shword.args(1)  # type: ignore[type-var]


def test_a_value_is_not_shell_text() -> None:
    assert shword.value(r"C:\Bob's\${missing:-$two} $(no) $$") == r"C:\Bob's\x y $(no) $"
    assert shword.value("a$missing", unset="keep") == "a$missing"
    assert shword.value("a$missing", unset="empty") == "a"
    with pytest.raises(shword.Error, match="missing is not set"):
        shword.value("a$missing")


def test_keywords_shape_the_expander(tmp_path: Path) -> None:
    Path("d").mkdir()
    Path("d/.h").touch()
    expander = shword.Expander(
        variables={"n": 2, "list": ["a b", Path("c")], "map": {"k": "v"}, "HOME": None},
        args=["first"],
        cwd="d",
        dotglob=True,
        braceexpand=False,
    )
    fields = expander.args('$n "${list[@]}" ${map[k]} ${HOME-none} $two $1 * {a,b} $PWD')
    assert fields[:-1] == ["2", "a b", "c", "v", "none", "x", "y", "first", ".h", "{a,b}"]
    assert Path(fields[-1]).samefile(tmp_path / "d")
    assert expander.string("'$n' $n *") == "$n 2 *"


def test_env_replaces_the_environment() -> None:
    assert (
        shword.args("$a $two $(printenv a two)", env={"a": "1"}, allow_commands=True) == ["1"] * 2
    )


def test_untrusted_text_sees_only_what_it_is_given() -> None:
    Path("secret").touch()
    assert shword.args("$a $two * ~root", untrusted=True, variables={"a": 1}) == ["1", "*", "~root"]


@pytest.mark.parametrize(
    ("options", "failure"),
    [
        ({"nulglob": True}, TypeError),
        ({"allow_commands": "no"}, TypeError),
        ({"args": "abc"}, TypeError),
        ({"variables": {"a": 1.5}}, TypeError),
        ({"variables": {"a": "\0"}}, ValueError),
        ({"limits": {"size": 1}}, ValueError),
        ({"cwd": "missing"}, FileNotFoundError),
    ],
)
def test_a_wrong_keyword_is_refused(options: dict[str, Any], failure: type[Exception]) -> None:
    with pytest.raises(failure):
        shword.Expander(**options)


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("é $(touch ran)", "denied", "$(touch ran)"),
        ("日本 \udcff ${missing?}", "unset", "${missing?}"),
        ("a 'open", "syntax", "'"),
        ("{1..9999999}", "limit", "{1..9999999}"),
    ],
)
def test_an_error_has_its_kind_and_its_span(text: str, kind: str, cause: str) -> None:
    with pytest.raises(shword.Error) as caught:
        shword.args(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, text[slice(*error.span)]) == (kind, cause)
    assert not Path("ran").exists()


def test_a_warning_is_pythons() -> None:
    with pytest.warns(shword.ShellWarning, match="missing"):
        assert shword.args("$(<missing)", allow_commands=True) == []


def test_deep_nesting_is_an_error_on_a_thread() -> None:
    kinds = []

    def expand() -> None:
        with pytest.raises(shword.Error) as caught:
            shword.args('${u:-"' * 10_000)
        kinds.append(caught.value.kind)

    thread = threading.Thread(target=expand)
    thread.start()
    thread.join()
    assert kinds == ["limit"]


def test_other_threads_run_during_a_command() -> None:
    os.mkfifo("pipe")
    expander = shword.Expander(allow_commands=True, limits={"command-ms": 30_000})

    def answer() -> None:
        with open("pipe", "w") as pipe:
            pipe.write("from a thread")

    threading.Thread(target=answer, daemon=True).start()
    assert expander.string("$(cat pipe)") == "from a thread"
