//! Each stage alone, through its own crate: `cargo bench -p shword-benches --bench stages`.

use std::fmt::Debug;
use std::hint::black_box;

use criterion::Criterion;
use shword::ast::{CommandForm, Direction};
use shword::cmdsubst::RecordingRunner;
use shword::glob::{Globber, MemoryFileSystem};
use shword::pattern::{Extent, Pattern};
use shword::procsubst::{Processes, Transport};
use shword::{Budget, Context, Encoding, Expander, Field, Fields, Scope};

const VARIABLES: [(&str, &str); 4] =
    [("HOME", "/home/ada"), ("file", "dist/app.tar.gz"), ("a", "12345"), ("b", "678")];

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let stages = [
        syntax, brace, tilde, param, arith, cmdsubst, procsubst, split, pattern, glob, quote,
        pipeline,
    ];
    for stage in stages {
        stage(&mut criterion);
    }
    criterion.final_summary();
}

/// Times `run`, once it is seen to give `expected`.
fn bench<T: PartialEq<E> + Debug, E: Debug>(
    criterion: &mut Criterion,
    name: &str,
    expected: E,
    mut run: impl FnMut() -> T,
) {
    assert_eq!(run(), expected, "{name}");
    criterion.bench_function(name, |bencher| bencher.iter(&mut run));
}

fn syntax(criterion: &mut Criterion) {
    let text = r#"~/"${name%.*}"-$((n+1))-$(date +%F)"#;
    bench(criterion, "syntax/word", text.len(), || {
        shword::syntax::parse_word(black_box(text)).unwrap().span.end
    });
}

fn brace(criterion: &mut Criterion) {
    bench(criterion, "brace/2,000 words", 2_000 * "img0001.png".len(), || {
        let text = black_box(b"img{0001..1000}.{png,jpg}");
        let braces = shword::brace::Braces::parse(text, &mut Budget::default()).unwrap().unwrap();
        let mut cursor = braces.cursor();
        std::iter::from_fn(|| cursor.next_word().map(|word| black_box(word).len())).sum::<usize>()
    });
}

fn tilde(criterion: &mut Criterion) {
    let homes = shword::tilde::HomeMap::new().with_user("bob", "/srv/bob");
    for (name, prefix, home) in [("tilde/own", "", "/home/ada"), ("tilde/user", "bob", "/srv/bob")]
    {
        bench(criterion, name, home.as_bytes(), || {
            let (prefix, scope) = (black_box(prefix).as_bytes(), &mut Scope::new(&VARIABLES));
            shword::tilde::expand(prefix, scope, &homes).unwrap().unwrap().to_vec()
        });
    }
}

fn param(criterion: &mut Criterion) {
    let word = shword::syntax::parse_word("${file##*/}-${tag:-latest}-${file//./_}").unwrap();
    bench(criterion, "param/three operators", b"app.tar.gz-latest-dist/app_tar_gz", || {
        shword::param::expand_word(black_box(&word), Scope::new(&VARIABLES)).unwrap().into_bytes()
    });
}

fn arith(criterion: &mut Criterion) {
    let text = "a > b ? (a - b) * 2 : 0";
    bench(criterion, "arith/one-shot", 23_334, || {
        shword::arith::evaluate_with(black_box(text), &mut Scope::new(&VARIABLES)).unwrap()
    });
    let expression = shword::arith::Expression::parse(text, &mut Budget::default()).unwrap();
    bench(criterion, "arith/parsed", 23_334, || {
        black_box(&expression).evaluate(&mut Scope::new(&VARIABLES)).unwrap()
    });
}

/// The runner is canned, or this would time the start of bash.
fn cmdsubst(criterion: &mut Criterion) {
    bench(criterion, "cmdsubst/canned", b"ada", || {
        let runner = RecordingRunner::new().with_output("whoami", "ada\n\n");
        let scope = &mut Scope::new(&VARIABLES);
        shword::cmdsubst::run(b"whoami", CommandForm::Parens, Some(&runner), scope).unwrap()
    });
}

fn procsubst(criterion: &mut Criterion) {
    if cfg!(not(unix)) {
        return;
    }
    bench(criterion, "procsubst/canned", b"ada\n", || {
        let runner = RecordingRunner::new().with_output("whoami", "ada\n");
        let (mut processes, scope) = (Processes::default(), &mut Scope::new(&VARIABLES));
        let path =
            processes.open(b"whoami", Direction::Read, Transport::DevFd, Some(&runner), scope);
        std::fs::read(Field::new(&path.unwrap()).to_path_buf()).unwrap()
    });
}

fn split(criterion: &mut Criterion) {
    for (name, separators, record) in
        [("split/white space", " \t\n", "one two  three\n"), ("split/colons", ":", "/bin::/sbin:")]
    {
        let (ifs, text) = (shword::split::Ifs::new(separators), record.repeat(1_000));
        bench(criterion, name, 3_000, || ifs.split_bytes(black_box(&text)).len());
    }
}

fn pattern(criterion: &mut Criterion) {
    let subject = "photos/2024/summer/beach_042.jpg";
    for (name, text) in [
        ("pattern/literal shape", "*.jpg"),
        ("pattern/regular", "*/+([0-9])/*.@(jpg|png)"),
        ("pattern/complement", "photos/!(*winter*)"),
    ] {
        let pattern = Pattern::new(text).unwrap();
        bench(criterion, name, Some(subject.len()), || {
            pattern.prefix(black_box(subject), Extent::Longest)
        });
    }
}

fn glob(criterion: &mut Criterion) {
    let paths: Vec<_> =
        (0..1_000).map(|n| format!("dir{}/file{n}.{}", n / 20, ["rs", "md"][n % 2])).collect();
    let files: MemoryFileSystem = paths.iter().map(String::as_str).collect();
    bench(criterion, "glob/1,000 files in memory", 500, || {
        let (budget, mut fields) = (&mut Budget::default(), Fields::new());
        Globber::new(&files).expand(black_box(b"*/*.rs"), budget, &mut fields).unwrap();
        fields.len()
    });
}

fn quote(criterion: &mut Criterion) {
    bench(criterion, "quote/for reuse", br"'it'\''s a file'", || {
        shword::quote::quote(black_box("it's a file"))
    });
    bench(criterion, "quote/ANSI-C", "café\tau lait\n".as_bytes(), || {
        shword::quote::decode_ansi_c(black_box(br"caf\u00e9\tau lait\n"), Encoding::Utf8)
    });
}

fn pipeline(criterion: &mut Criterion) {
    let expander = Expander::new().variables(VARIABLES);
    let text = r#"~/"${file%%.*}"-{1,2} $((a % 100))"#;
    let expected = ["/home/ada/dist/app-1", "/home/ada/dist/app-2", "45"];
    bench(criterion, "pipeline/one-shot", expected, || expander.expand(black_box(text)).unwrap());
    let parsed = expander.parse(Context::Words, text).unwrap();
    bench(criterion, "pipeline/parsed", expected, || black_box(&parsed).expand().unwrap());
}
