from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, AnyStr, Literal, TypeAlias, TypedDict, TypeVar, final, type_check_only

from typing_extensions import Self, Unpack

__all__ = [
    "Expander",
    "IgnoreRules",
    "Pattern",
    "PatternSet",
    "__version__",
    "args",
    "glob",
    "inspect",
    "join",
    "quote",
    "read_env",
    "read_recipe",
    "split",
    "template",
    "value",
]

__version__: str

_Text: TypeAlias = str | bytes | PathLike[str] | PathLike[bytes]
_Scalar: TypeAlias = _Text | int
_Variable: TypeAlias = _Scalar | Sequence[_Scalar] | Mapping[Any, _Scalar] | None
_Unset: TypeAlias = Literal["error", "keep", "empty"]
_Subject = TypeVar("_Subject", bound=_Text)

@type_check_only
class _Options(TypedDict, total=False):
    env: Mapping[str, _Scalar | None] | Mapping[bytes, _Scalar | None] | None
    variables: Mapping[str, _Variable] | None
    args: Iterable[_Text]
    cwd: _Text | None
    allow_commands: bool
    untrusted: bool
    limits: Mapping[str, int] | None
    braceexpand: bool
    dotglob: bool
    extglob: bool
    failglob: bool
    globasciiranges: bool
    globskipdots: bool
    globstar: bool
    nocaseglob: bool
    nocasematch: bool
    noglob: bool
    nounset: bool
    nullglob: bool
    patsub_replacement: bool
    posix: bool

@final
class Expander:
    def __new__(cls, **options: Unpack[_Options]) -> Self: ...
    def args(self, text: AnyStr | PathLike[AnyStr]) -> list[AnyStr]: ...
    def value(self, text: AnyStr | PathLike[AnyStr], *, unset: _Unset = "error") -> AnyStr: ...
    def string(self, text: AnyStr | PathLike[AnyStr]) -> AnyStr: ...

@final
class Pattern:
    def __new__(
        cls, pattern: _Text, *, path: bool = False, ignore_case: bool = False, dotglob: bool = False
    ) -> Self: ...
    @property
    def pattern(self) -> str | bytes: ...
    def matches(self, subject: _Text) -> bool: ...
    def filter(self, subjects: Iterable[_Subject]) -> list[_Subject]: ...

@final
class PatternSet:
    def __new__(
        cls,
        patterns: Iterable[_Text],
        *,
        path: bool = False,
        ignore_case: bool = False,
        dotglob: bool = False,
    ) -> Self: ...
    def matches(self, subject: _Text) -> bool: ...
    def which(self, subject: _Text) -> list[int]: ...
    def filter(self, subjects: Iterable[_Subject]) -> list[_Subject]: ...
    def __len__(self) -> int: ...

@type_check_only
class _IgnoreRule(TypedDict):
    line: int
    text: str
    negated: bool

@final
class IgnoreRules:
    def __new__(cls, text: str | bytes, *, root: _Text | None = None) -> Self: ...
    def is_ignored(self, path: _Text, is_dir: bool = False) -> bool: ...
    def deciding_rule(self, path: _Text, is_dir: bool = False) -> _IgnoreRule | None: ...

def split(text: AnyStr | PathLike[AnyStr]) -> list[AnyStr]: ...
def quote(word: AnyStr | PathLike[AnyStr]) -> AnyStr: ...
def join(words: Iterable[AnyStr | PathLike[AnyStr]]) -> AnyStr: ...
def args(text: AnyStr | PathLike[AnyStr], **options: Unpack[_Options]) -> list[AnyStr]: ...
def value(
    text: AnyStr | PathLike[AnyStr], *, unset: _Unset = "error", **options: Unpack[_Options]
) -> AnyStr: ...
def glob(
    pattern: AnyStr | PathLike[AnyStr],
    *,
    exclude: Iterable[_Text] | None = None,
    ignore: IgnoreRules | None = None,
) -> list[AnyStr]: ...
def template(
    text: AnyStr,
    *,
    context: Literal["plain", "braces", "value", "heredoc"] = "plain",
    unset: _Unset = "empty",
    quote: Literal["none", "json", "shell", "xml"] = "none",
    only: Iterable[_Text] | None = None,
    **options: Unpack[_Options],
) -> AnyStr: ...
def read_env(
    path: _Text | None = None,
    *,
    text: str | bytes | None = None,
    dialect: Literal["standard", "compose", "node", "literal"] = "standard",
    override: bool = False,
    **options: Unpack[_Options],
) -> dict[str, str]: ...
def read_recipe(
    path: _Text | None = None,
    *,
    text: str | bytes | None = None,
    partial: bool = False,
    follow_source: bool = False,
    trust_source: Iterable[_Text] | None = None,
    **options: Unpack[_Options],
) -> dict[str, str | list[str] | dict[str, str] | None]: ...
def inspect(
    text: _Text,
    *,
    context: Literal["script", "words", "assignment", "heredoc", "value"] = "script",
    assume_unset: bool = False,
    wrappers: Iterable[_Text] | None = None,
    follow_source: bool = False,
    trust_source: Iterable[_Text] | None = None,
    **options: Unpack[_Options],
) -> dict[str, list[dict[str, Any]]]: ...
