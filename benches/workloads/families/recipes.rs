//! Reading package recipes with branches and loops, beside a bash that is already running and
//! sources each in a subshell.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use shword::{Expander, varfile};

use crate::family::{Families, Targets};

const HEAD: &str = r#"# Maintainer: the project
pkgname=(demo demo-docs)
pkgver=3.12.4
pkgrel=2
pkgdesc="A demonstration, with 'quotes' and a long description"
arch=('x86_64' 'aarch64')
url="https://example.org/${pkgname}"
license=('MIT')
depends=('glibc' 'zlib>=1.2' "lib${pkgname}=$pkgver")
source=("$url/releases/v${pkgver%.*}/${pkgname}-$pkgver.tar.gz"{,.sig})
"#;

/// Each recipe has the head, some of these, and some functions.
const PARTS: &[&str] = &[
    "case $CARCH in\n  x86_64 | amd64) _arch=x64 ;;\n  aarch64) _arch=arm64 ;;\n  *) _arch=$CARCH ;;\nesac\nsource+=(\"bin-$_arch.zip\")\n",
    ": \"${_gui:=yes}\"\nif [ \"$_gui\" = yes ]; then\n  depends+=(gtk3 libnotify)\nelse\n  conflicts=(demo-gui)\nfi\n",
    "for _lang in de fr es it; do\n  source+=(\"lang-$_lang-$pkgver.xpi\")\ndone\nunset _lang\n",
    "(( ${pkgver%%.*} >= 3 )) && depends+=(nasm)\n[[ $pkgver == *rc* ]] || _stable=1\n",
    "if [[ $pkgver =~ ^([0-9]+)\\.([0-9]+) ]]; then\n  source+=(\"docs-${BASH_REMATCH[1]}${BASH_REMATCH[2]}.zip\")\nfi\n",
    "_add() {\n  local name=$1\n  source+=(\"$name.patch\")\n}\n_add fix-build\n_add no-telemetry\n",
    "for ((_i = 1; _i <= 3; _i++)); do\n  printf -v _patch 'demo-%03d' $_i\n  source+=($_patch)\ndone\n",
    "declare -A _sums=([x86_64]=0a1b [aarch64]=2c3d)\nsha256sums=(\"${_sums[$CARCH]}\" SKIP)\n",
];

const FUNCTION: &str = r#"() {
  cd "$srcdir/$pkgname-$pkgver"
  ./configure --prefix=/usr --sysconfdir=/etc \
    --disable-static
  make DESTDIR="$pkgdir" install
  install -Dm644 LICENSE "$pkgdir/usr/share/licenses/$pkgname/LICENSE"
}
"#;

const QUESTION: &str = r#""${source[*]} ${depends[*]}""#;

pub(super) fn run(families: &mut Families<'_>) {
    families.family("reading recipes", Targets { mean: 12.0, worst: 5.0 }, |family| {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let expander = Expander::new().variables([("CARCH", "x86_64")]);
        let answer =
            |variables| Expander::new().variables(variables).string(QUESTION).expect("it is known");
        let mut bash = Bash::start();
        for number in 0..24 {
            let parts =
                PARTS.iter().cycle().skip(number).take(1 + number % 6).copied().collect::<String>();
            let functions: String =
                (0..number % 4).map(|it| format!("step{it}{FUNCTION}")).collect();
            let path = folder.path().join(number.to_string());
            std::fs::write(&path, [HEAD, &parts, &functions].concat()).expect("room for a recipe");
            let request = format!("(. '{}'; echo {QUESTION})\n", path.display());
            family
                .member(&parts)
                .ours_with(
                    || varfile::from_path(&path, &expander).expect("it needs no program"),
                    answer,
                )
                .peer("bash, in a subshell", || bash.ask(&request))
                .race();
        }
    });
}

struct Bash {
    child: Child,
    answers: BufReader<std::process::ChildStdout>,
}

impl Bash {
    fn start() -> Self {
        // From a pipe, bash would read its commands a byte at a time.
        let mut command = Command::new("bash");
        command.args(["--norc", "-c", r#"while read -rN 200 request; do eval "$request"; done"#]);
        command.env("CARCH", "x86_64").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().expect("bash is installed");
        Self { answers: BufReader::new(child.stdout.take().expect("it is piped")), child }
    }

    fn ask(&mut self, request: &str) -> String {
        assert!(request.len() <= 200, "the temporary folder's path is too long");
        let requests = self.child.stdin.as_mut().expect("it is piped");
        requests.write_all(format!("{request:200}").as_bytes()).expect("bash is running");
        let mut answer = String::new();
        self.answers.read_line(&mut answer).expect("bash answers");
        answer.trim_end().to_owned()
    }
}

impl Drop for Bash {
    fn drop(&mut self) {
        // This closes its input first, which ends its loop.
        _ = self.child.wait();
    }
}
