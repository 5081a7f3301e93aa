"""Bash's word expansion without the shell.

>>> import shword
>>> shword.args("cp 'my file' backup-{1,2}")
['cp', 'my file', 'backup-1', 'backup-2']
>>> shword.value("${SOME_PORT:-8080}")
'8080'
"""

from ._native import (
    Expander,
    IgnoreRules,
    Pattern,
    PatternSet,
    __version__,
    args,
    glob,
    inspect,
    join,
    quote,
    read_env,
    read_recipe,
    split,
    template,
    value,
)
from .errors import Error, ShellWarning

__all__ = [
    "Error",
    "Expander",
    "IgnoreRules",
    "Pattern",
    "PatternSet",
    "ShellWarning",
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
