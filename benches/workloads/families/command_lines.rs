//! Command lines with quotes and backslashes, cut into arguments and joined again. The peers expand
//! nothing, so no line for `args` has a variable or a glob outside quotes.

use std::hint::black_box;

use crate::family::{Families, Targets};

const LINES: [&str; 24] = [
    "ls",
    "ls -l",
    "code --wait",
    "a b c d e f g h i j k l m n o p",
    "git status --short --branch",
    r#"git commit -m "Mend the parser's last bug""#,
    "git rebase --onto HEAD~3 origin/main",
    "cargo test --workspace --all-features -- --nocapture",
    r"cp My\ Documents/report\ 2024.pdf /tmp",
    r"grep -rnE '^\s*(pub )?fn [a-z_]+' src tests",
    r#"awk -F: '{ print $1 "\t" $NF }' /etc/passwd"#,
    r"find . -name '*.o' -exec rm -f {} \;",
    r#"curl -sS -H 'Content-Type: application/json' -d '{"name": "ada"}' 'https://example.org/?a=1'"#,
    r#"echo "a \"quoted\" word" 'it'\''s' "back\\slash" """#,
    r#"ssh -o "ProxyCommand=nc -X 5 -x proxy:1080 %h %p" -i /home/ada/.ssh/id_ed25519 ada@host"#,
    r#""/Applications/Some Editor.app/Contents/MacOS/editor" --new-window"#,
    r#"'C:\Program Files\Tool\tool.exe' /verbose "C:\Users\Ada\My Files""#,
    "docker run --rm -it\\\n  -v /srv/data:/data:ro\\\n  -e MODE=test\\\n  debian:12 bash",
    "  make   -j8\tCFLAGS='-O2 -g'   install  ",
    "notify-send 'Größe geändert' \"Die Datei „Übersicht“ ist jetzt 3 MB groß\"",
    "rsync -az --exclude=.git --exclude 'target/*' ./ deploy@web-1:/srv/app/ # nightly",
    "python3 -c 'import sys; print(sum(int(line) for line in sys.stdin if line.strip()))'",
    "ffmpeg -y -i 'input file.mkv' -map 0:v -map 0:a:1 -c:v libx264 -preset slow -crf 20 \
     -vf \"scale=1280:-2,fps=30\" -c:a aac -b:a 160k -metadata title=\"Holiday 2024\" out.mp4",
    r#"sed -e 's/\(a*\)b/\1/g' -e "s|^/usr|/opt|" -i.bak config\ file"#,
];

/// Lines that only `split` leaves as they are.
const WITH_SIGNS: [&str; 3] = [
    "-Wl,-rpath,$ORIGIN/../lib -DX=f(1) -L~/lib",
    "open http://localhost:8080/?a=1&b=2",
    r#"sh -c "cd $HOME && ls *.{c,h} | wc -l" >out"#,
];

pub(super) fn run(families: &mut Families<'_>) {
    let flag = |number| format!(" -I/usr/include/library-{number} -DNAME_{number}=\"a b\"");
    let compiler = format!("cc{}", (0..100).map(flag).collect::<String>());
    let targets = Targets { mean: 1.5, worst: 1.0 };
    families.family("`shword::args` on command lines", targets, |family| {
        for line in LINES.into_iter().chain([&*compiler]) {
            family
                .member(line)
                .ours(|| shword::args(black_box(line)).unwrap())
                .peer("shlex", || shlex::split(black_box(line)).unwrap())
                .peer("shell-words", || shell_words::split(black_box(line)).unwrap())
                .race();
        }
    });
    let lines = || LINES.into_iter().chain(WITH_SIGNS).chain([&*compiler]);
    families.family("`shword::split` on command lines", targets, |family| {
        for line in lines() {
            family
                .member(line)
                .ours(|| shword::split(black_box(line)).unwrap())
                .peer("shlex", || shlex::split(black_box(line)).unwrap())
                .peer("shell-words", || shell_words::split(black_box(line)).unwrap())
                .race();
        }
    });
    families.family("`shword::join` on their words", targets, |family| {
        for line in lines() {
            let words = shlex::split(line).unwrap();
            let words = || black_box(&words).iter().map(String::as_str);
            // Each quotes in its own way, so it is the words read back that must agree.
            let read_back = |line: String| shlex::split(&line).unwrap();
            family
                .member(line)
                .ours_with(|| shword::join(words()).unwrap(), read_back)
                .peer_with("shlex", || shlex::try_join(words()).unwrap(), read_back)
                .peer_with("shell-words", || shell_words::join(words()), read_back)
                .race();
        }
    });
}
