from pathlib import Path

import pytest

import shword


def test_a_pattern_matches_all_of_the_subject() -> None:
    pattern = shword.Pattern("*.@(c|h)")
    assert pattern.matches("src/a.c")
    assert not pattern.matches(b"a.cc")
    assert pattern.filter(iter([Path("a.h"), Path("a.H")])) == [Path("a.h")]
    assert shword.Pattern("*.h", ignore_case=True).matches("A.H" * 5000)
    with pytest.raises(TypeError):
        pattern.filter("a.c")


def test_a_path_pattern_knows_folders() -> None:
    paths = ["a.c", "src/x/a.h", "src/.git/a.c", "doc/a.c"]
    assert shword.Pattern("src/**/*.{c,h}", path=True).filter(paths) == paths[1:2]
    assert shword.Pattern("src/**/*.{c,h}", path=True, dotglob=True).filter(paths) == paths[1:3]


def test_a_set_tells_which_patterns_match() -> None:
    rules = shword.PatternSet(["**/*.py", "docs/**", "*.md"], path=True)
    assert len(rules) == 3
    assert rules.which("docs/conf.py") == [0, 1]
    assert not rules.matches("a/b.md")
    assert rules.filter(["a.md", "a.rs"]) == ["a.md"]


def test_glob_is_sorted_and_prunes() -> None:
    for name in ["b.py", "a/c.py", "a/d.txt", "venv/e.py"]:
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()
    assert shword.glob("**/*.py") == ["a/c.py", "b.py", "venv/e.py"]
    assert shword.glob(b"**/*.{py,txt}", exclude=["venv"]) == [b"a/c.py", b"a/d.txt", b"b.py"]
    assert shword.glob(Path("none*")) == []
    assert shword.glob("a/*.{txt,py}") == ["a/c.py", "a/d.txt"]
    assert shword.glob("**/*.py", ignore=shword.IgnoreRules("venv/\n/b.py")) == ["a/c.py"]


def test_ignore_rules_follow_git_and_say_which_line_decided() -> None:
    rules = shword.IgnoreRules(b"\xef\xbb\xbf*.o\r\n!keep.o\r\nout/\r\n")
    paths = ["a/b.o", "keep.o", "out", "out/keep.o"]
    assert [rules.is_ignored(Path(path)) for path in paths] == [True, False, False, True]
    assert rules.deciding_rule("out", is_dir=True) == {"line": 3, "text": "out/", "negated": False}
    assert rules.deciding_rule("a.c") is None
    with pytest.raises(shword.Error, match="rule 1"):
        shword.IgnoreRules("*.o".encode("utf-16"))
    with pytest.raises(TypeError, match="read_bytes"):
        shword.IgnoreRules(Path(".gitignore"))  # type: ignore[arg-type]
