import os
import pickle
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

import pytest

import shword

T = TypeVar("T")
every_protocol = pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))


def again(original: T, protocol: int) -> T:
    copy: T = pickle.loads(pickle.dumps(original, protocol))
    return copy


@every_protocol
def test_patterns_keep_their_options(protocol: int) -> None:
    pattern = again(shword.Pattern(b"*/\xff", path=True, ignore_case=True), protocol)
    assert (pattern.pattern, pattern.filter([b"a/\xff", b"a/b/\xff"])) == (b"*/\xff", [b"a/\xff"])
    rules = again(shword.PatternSet(iter(["*.C", "*"]), path=True, dotglob=True), protocol)
    assert (len(rules), rules.which(".a.C"), rules.which("a.c")) == (2, [0, 1], [1])
    assert again(shword.IgnoreRules("/out", root=Path("/p")), protocol).is_ignored("/p/out")


@every_protocol
def test_an_expander_is_pickled_as_it_was_made(
    protocol: int, monkeypatch: pytest.MonkeyPatch
) -> None:
    items = ["a"]
    expander = shword.Expander(
        env=os.environ, variables={"x": items}, args=iter(["1"]), nullglob=True
    )
    items.append("b")
    monkeypatch.setenv("two", "changed")
    text = "$two ${x[@]} $1 none*"
    assert again(expander, protocol).args(text) == expander.args(text) == ["x", "y", "a", "1"]
    assert again(shword.Expander(), protocol).args("$two") == ["changed"]


def test_a_method_and_its_error_cross_to_another_process_and_back() -> None:
    with ProcessPoolExecutor(1) as pool, pytest.raises(shword.Error) as caught:
        pool.submit(shword.Expander(nounset=True).args, "a $missing").result()
    assert (caught.value.kind, caught.value.span) == ("unset", (2, 10))
