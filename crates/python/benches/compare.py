"""Times shword beside shlex and bashlex, and prints how many times as fast it is."""

import math
import shlex
import statistics
import sys
import timeit
from collections.abc import Callable
from functools import partial

import bashlex

import shword

# Text that shlex and a shell split alike.
ARGUMENTS = [
    "ls -la",
    "make -j8 all",
    "vim -u NONE notes.txt",
    "git commit -m 'Fix the build'",
    "python3 -m http.server 8000",
    "tar -czf backup.tar.gz /etc/nginx",
    'grep -rn "not found" /var/log',
    "cc -O2 -Wall -I include -o app main.c util.c",
    r"cp My\ Documents/report.pdf /tmp",
    "ssh -p 2222 -i id_ed25519 deploy@example.com uptime",
    "curl -fsS -H 'Accept: application/json' https://example.com/api",
    "rsync -av --delete --exclude .git src/ host:/srv/app/",
    "docker run --rm -it -e MODE=test -v /data:/data debian:stable bash",
    "find . -name '*.py' -not -path './venv/*' -print0",
    "awk -F: '{ print $1 }' /etc/passwd",
    'ffmpeg -i "my film.mkv" -c:v libx264 -crf 23 out.mp4',
    "psql -c \"select 'a b' from t\" mydb",
    "sed -i 's/old/new/g' config.ini",
    "echo 'héllo wörld' 日本語",
    "java -Xmx2g -Dfile.encoding=UTF-8 -jar server.jar --port 8080",
]

# Command lines that bashlex can parse.
COMMANDS = [
    "ls -la",
    "git status && git diff --stat",
    "cd src; make -j8 >build.log 2>&1",
    "cat access.log | grep ' 500 ' | sort | uniq -c | head",
    "CC=clang CFLAGS='-O2 -g' ./configure --prefix=/opt/app",
    'rm -rf "$BUILD_DIR"/tmp',
    "curl -fsSL https://example.com/install.sh | sh",
    'echo "today is $(date +%F)" >>notes.txt',
    "find . -name '*.pyc' -print0 | xargs -0 rm -f",
    "for f in *.txt; do wc -l $f; done",
    "if [ -f config ]; then cp config config.bak; fi",
    "mkdir -p out && tar -xzf release.tar.gz -C out || exit 1",
    "diff <(sort a) <(sort b)",
    "(cd docs && make html) &",
    "while read line; do echo $line; done <list",
    "python3 -m pytest tests/ -x -q 2>&1 | tail -20",
    "docker run --rm -v $PWD:/src -w /src rust:1 cargo test",
    "kill -9 `pgrep -f server`",
    "npm ci && npm run build && npm test",
    "greet() { echo hello $1; }; greet world",
]


def speed_ratio(ours: Callable[[], object], peer: Callable[[], object]) -> float:
    """The two take turns, and each is judged by its quietest round."""
    timers = [timeit.Timer(call) for call in (ours, peer)]
    counts = [max(1, int(0.002 / (timeit.timeit(call, number=3) / 3))) for call in (ours, peer)]
    best = [math.inf, math.inf]
    for _ in range(1 if "--smoke" in sys.argv else 40):
        for side in (0, 1):
            best[side] = min(best[side], timers[side].timeit(counts[side]) / counts[side])
    return best[1] / best[0]


def race(
    name: str, ours: Callable[[str], object], peer: Callable[[str], object], texts: list[str]
) -> None:
    ratios = [speed_ratio(partial(ours, text), partial(peer, text)) for text in texts]
    print(f"{name}: {statistics.geometric_mean(ratios):.1f} times, at worst {min(ratios):.1f}")


def main() -> None:
    for text in ARGUMENTS:
        assert shword.args(text) == shlex.split(text), text
    race("args against shlex.split", shword.args, shlex.split, ARGUMENTS)
    race("inspect against bashlex.parse", shword.inspect, bashlex.parse, COMMANDS)


if __name__ == "__main__":
    main()
