from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _known_surroundings(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Each test starts in an empty folder, with a few known variables."""
    monkeypatch.chdir(tmp_path)
    for name, value in {"HOME": "/h", "LC_ALL": "C.UTF-8", "two": "x y"}.items():
        monkeypatch.setenv(name, value)
