import random
import subprocess

import pytest

import shword


def test_split_expands_nothing() -> None:
    assert shword.split("-Wl,$ORIGIN/.. -DX=f(1) 'é b'*") == ["-Wl,$ORIGIN/..", "-DX=f(1)", "é b*"]
    assert shword.split(b"\xff 'a b'") == [b"\xff", b"a b"]


def test_bash_and_split_read_back_what_join_writes() -> None:
    rng = random.Random(1)
    words = [bytes(rng.choices(range(1, 256), k=rng.randrange(5))) for _ in range(2000)]
    line = shword.join([b"printf", rb"%s\0", *words])
    assert shword.split(line)[2:] == words
    assert subprocess.check_output([b"bash", b"-c", line]).split(b"\0")[:-1] == words
    assert shword.join(["A=1", "B=2", "\udcff"]) == "'A=1' B=2 '\udcff'"
    assert (shword.quote("a.txt"), shword.quote(b""), shword.join([])) == ("a.txt", b"''", "")


def test_an_error_points_at_its_cause() -> None:
    with pytest.raises(shword.Error) as caught:
        shword.split("日本 'open")
    assert (caught.value.kind, caught.value.span) == ("syntax", (3, 4))
    with pytest.raises(shword.Error) as caught:
        shword.quote("é\0")
    assert (caught.value.kind, caught.value.span) == ("encoding", (1, 2))
    with pytest.raises(TypeError):
        shword.join("ab")
