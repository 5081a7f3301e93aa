//! What patterns match. Each answer is that of bash 5.2, and holds in memory and on disk.

mod common;

use common::{matches, options};
use shword_glob::{Globber, MemoryFileSystem};

const FILES: &[&str] = &["f", "B.c", "b.o", ".rc", "a/f", "a/b/f", "a/.h/f", "d/g"];
const LINKS: &[(&str, &str)] =
    &[("l", "a"), ("a/m", "../d"), ("a/b/up", ".."), ("x", "none"), ("y", "y")];

fn in_memory() -> MemoryFileSystem {
    LINKS.iter().fold(FILES.iter().collect(), |files, (link, target)| files.with_link(link, target))
}

#[track_caller]
fn check(names: &str, table: &[(&str, &str)]) {
    let check_on = |globber: Globber<'_>| {
        let globber = globber.options(options(names));
        for (pattern, expected) in table {
            assert_eq!(matches(&globber, pattern), *expected, "{pattern} with {globber:?}");
        }
    };
    check_on(Globber::new(&in_memory()));
    #[cfg(unix)]
    {
        let root = common::on_disk(FILES, LINKS);
        check_on(Globber::new(&shword_glob::RealFileSystem).directory(Some(root.path())));
    }
}

#[test]
fn wildcards() {
    check(
        "",
        &[
            ("*", "B.c a b.o d f l x y"),
            ("?.?", "B.c b.o"),
            ("[a-d]", "a d"),
            (".*", ".rc"),
            ("*/f", "a/f l/f"),
            ("*/*/f", "a/b/f l/b/f"),
            ("a/?/*", "a/b/f a/b/up a/m/g"),
            (r"\a/*", "a/b a/f a/m"),
            (r"*\.c", "B.c"),
            ("b*", "b.o"),
            ("z*", ""),
            ("z/*", ""),
            ("f/*", ""),
            ("**/f", "a/f l/f"),
        ],
    );
}

#[test]
fn slashes_and_dots() {
    check(
        "",
        &[
            ("*/", "a/ d/ l/"),
            ("*//", "a/ d/ l/"),
            ("a//*", "a//b a//f a//m"),
            ("*//f", "a/f l/f"),
            ("*/b//*", "a/b/f a/b/up l/b/f l/b/up"),
            ("./?", "./a ./d ./f ./l ./x ./y"),
            ("[a]/.", "a/."),
            ("[ad]/../f", "a/../f d/../f"),
            ("[f]/.", ""),
            ("[f]/", ""),
            ("a/m/../[f]", "a/m/../f"),
        ],
    );
}

#[test]
fn links() {
    check(
        "",
        &[
            ("[xy]", "x y"),
            ("[xy]/", ""),
            ("[xy]/*", ""),
            ("*/up", ""),
            ("a/*/up/b/up/[f]", "a/b/up/b/up/f"),
            ("./[l]/m/*", "./l/m/g"),
        ],
    );
}

#[test]
fn globstar() {
    check(
        "globstar",
        &[
            ("**", "B.c a a/b a/b/f a/b/up a/f a/m b.o d d/g f l x y"),
            ("**/", "a/ a/b/ a/b/up/ a/m/ d/ l/"),
            ("**/f", "a/b/f a/f f"),
            ("**/*.c", "B.c"),
            ("a/**", "a/ a/b a/b/f a/b/up a/f a/m"),
            ("a/**/", "a/ a/b/ a/b/up/ a/m/"),
            ("l/**", "l/ l/b l/b/f l/b/up l/f l/m"),
            ("[a]/**", "a a/b a/b/f a/b/up a/f a/m"),
            ("f/**", ""),
            ("z/**", ""),
            ("***", "B.c a b.o d f l x y"),
            ("a**/f", "a/f"),
            ("**/b/**", "a/b a/b/f a/b/up"),
            ("**/.h/*", "a/.h/f"),
        ],
    );
}

#[test]
fn globstar_and_links() {
    check(
        "globstar",
        &[
            ("**/g", "d/g"),
            ("./**/g", "./a/m/g ./d/g"),
            ("a/**/g", "a/m/g"),
            ("**//g", "a/m/g d/g"),
            ("**/m/*", "a/m/g"),
            ("**/[g]", "d/g"),
            ("a/**/[g]", "a/m/g"),
        ],
    );
}

#[test]
fn repeated_globstar() {
    check(
        "globstar",
        &[
            ("**/**/f", "a/b/f a/f f"),
            ("**//**/f", "a/b/f a/f f"),
            ("a/**/**", "a a/b a/b/f a/b/up a/f a/m"),
            ("a/**/**/", "a/ a/b/ a/b/up/ a/m/"),
            ("d//**", "d// d//g"),
            ("d//**/**", "d/ d/g"),
            ("d/**//**", "d/ d/g"),
            ("**/[ab]/**/[f]", "a/b/f a/b/f a/b/up/f a/b/up/f a/f"),
        ],
    );
}

#[test]
fn dotglob() {
    check(
        "dotglob globstar",
        &[
            ("*", ".rc B.c a b.o d f l x y"),
            ("?r?", ".rc"),
            ("a/**/f", "a/.h/f a/b/f a/b/up/f a/f"),
            (".*", ".rc"),
        ],
    );
}

#[test]
fn dot_and_dot_dot() {
    check(
        "-globskipdots dotglob globstar",
        &[
            (".*", ". .. .rc"),
            ("?", "a d f l x y"),
            ("a/.?/f", "a/../f a/.h/f"),
            ("a/**/.?", "a/.. a/.h a/.h/.. a/b/.. a/b/up/.. a/b/up/.h a/m/.."),
            ("d/**", "d/ d/g"),
        ],
    );
}

#[test]
fn nocaseglob() {
    check("nocaseglob", &[("b*", "B.c b.o"), ("[A]/F*", "a/f"), ("A/*", ""), ("[A]/F", "")]);
}

#[test]
fn extglob() {
    check(
        "extglob",
        &[
            ("@(a|d)/?", "a/b a/f a/m d/g"),
            ("!(?)", "B.c b.o"),
            ("@(a/b|d)", "d"),
            ("@(a/b|d)/*", "d/g"),
            ("@([)]/|a)", "a"),
            ("@(.rc|f)", ".rc f"),
        ],
    );
}

#[test]
fn globignore() {
    let table = [
        ("?", "*", ".rc B.c b.o"),
        ("*.o:*.c", "*.*", ".rc"),
        ("f", "*/f", "a/f l/f"),
        ("?/f", "a/*", "a/.h a/b a/m"),
        ("*f", "a/*", "a/.h a/b a/f a/m"),
        ("z", ".*", ".rc"),
        ("z", "[a]/..", ""),
        ("[a:d]", "?", "f l x y"),
        ("@(a|:|d):f", "?", "l x y"),
        ("[[:upper:]]*", "?.?", "b.o"),
        ("*", "*", ""),
    ];
    let files = in_memory();
    for (ignore, pattern, expected) in table {
        let globber = Globber::new(&files).options(options("extglob -globskipdots"));
        assert_eq!(matches(&globber.ignore(ignore.as_bytes()), pattern), expected, "{ignore}");
    }
}
