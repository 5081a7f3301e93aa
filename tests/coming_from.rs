//! Holds the tables of docs/coming-from.md to shword and to the libraries that they name.
#![cfg(unix)]

use std::borrow::Cow;
use std::error::Error;
use std::path::Path;

use shword::{Expander, FromFn, Stage, TryFromFn, Unset};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// The cells of the table whose heading begins with these two, without their backticks.
fn rows(first: &str, second: &str) -> Vec<Vec<&'static str>> {
    let heading = format!("| {first} | {second} |");
    let lines = include_str!("../docs/coming-from.md").lines();
    let table = lines.skip_while(|line| !line.starts_with(&heading)).skip(2);
    let cells =
        |row: &'static str| row.split('|').skip(1).map(|it| it.trim().trim_matches('`')).collect();
    let rows: Vec<_> = table.take_while(|line| line.starts_with('|')).map(cells).collect();
    assert!(!rows.is_empty(), "{heading}");
    rows
}

/// Checks that the table of calls for `$peer` has just these rows, and that the two calls of each
/// give the same, once `$theirs` and `$ours` have made them comparable.
macro_rules! same_calls {
    ($peer:literal: $([$old:expr, $new:expr] $theirs:expr, $ours:expr;)*) => {
        let squeezed = |cells: &[&str]| cells[..2].join("|").replace([' ', '\n'], "");
        let written: Vec<_> = rows($peer, "shword").iter().map(|row| squeezed(row)).collect();
        assert_eq!(written, [$(squeezed(&[stringify!($old), stringify!($new)])),*]);
        $(assert_eq!($theirs($old), $ours($new), "{}", stringify!($new));)*
    };
}

/// Checks each row of a table of differences.
fn differences(
    (input, peer): (&str, &str),
    theirs: impl Fn(&str) -> Result<String>,
    ours: impl Fn(&str) -> Result<String>,
) {
    let shown = |result: Result<String>| match result.as_deref() {
        Ok("") => "nothing".to_owned(),
        Ok(text) => text.to_owned(),
        Err(_) => "an error".to_owned(),
    };
    let gives = |text: &str| [theirs(text), ours(text)].map(shown);
    for row in rows(input, peer) {
        assert_eq!(gives(&row[0].replace('↵', "\n")), row[1..3], "{}", row[0]);
    }
}

fn ok<T, E: std::fmt::Debug>(result: std::result::Result<T, E>) -> T {
    result.unwrap()
}

fn same<T>(value: T) -> T {
    value
}

#[test]
fn shellexpand() {
    use shellexpand::{env, env_with_context_no_errors, full, full_with_context, path};
    use shword::{expand_tilde, value, value_path};

    let text = "~/$CARGO_PKG_NAME/${NO_SUCH:-a}$$";
    let path = Path::new("~/$CARGO_PKG_NAME");
    let variables = [("HOME", "/h"), ("A", "a.b"), ("EMPTY", ""), ("env.HOST", "db")];
    let find = |name: &str| variables.iter().find(|it| it.0 == name).map(|it| it.1);
    let try_find = |name: &str| Ok::<_, String>(find(name));
    let home = || find("HOME");
    same_calls! { "shellexpand":
        [full(text), value(text)] ok, ok;
        [path::full(path), value_path(path)] ok, ok;
        [path::tilde(path), expand_tilde(path)] same, same;
        [env(text), Expander::from_env().unset(Unset::Refuse).without(Stage::Tilde).value(text)] ok, ok;
        [
            env_with_context_no_errors(text, find),
            Expander::new().variables(FromFn(find)).unset(Unset::Keep).without(Stage::Tilde).value(text)
        ] same, ok;
        [
            full_with_context(text, home, try_find),
            Expander::new().variables(TryFromFn(try_find)).unset(Unset::Keep).value(text)
        ] ok, ok;
    }
    let required = |name: &str| find(name).map(Some).ok_or("unset");
    differences(
        ("Text", "shellexpand"),
        |text| Ok(full_with_context(text, home, required).map_err(|error| error.cause)?.into()),
        |text| Ok(Expander::new().variables(variables).unset(Unset::Refuse).value(text)?),
    );
}

#[test]
fn shlex() {
    let (line, word, words) = (r#"a "b c"\ $d 'e' # f"#, "a $b", ["a", "b c", ""]);
    same_calls! { "shlex":
        [shlex::split(line), shword::split(line)] Option::unwrap, ok;
        [shlex::try_quote(word), shword::quote(word)] ok, ok;
        [shlex::try_join(words), shword::join(words)] ok, ok;
    }
    let shown = |words: Vec<String>| format!("[{}]", words.join("]["));
    differences(
        ("Text", "shlex"),
        |line| Ok(shown(shlex::split(line).ok_or("malformed")?)),
        |line| Ok(shown(shword::split(line)?)),
    );
    differences(
        ("Word", "shlex"),
        |word| Ok(shlex::try_quote(word)?.into()),
        |word| Ok(shword::quote(word).map(Cow::into_owned)?),
    );
}

#[test]
fn dotenvy() -> Result {
    use shword::varfile::dotenv::{self, EnvFile};

    type Pairs = Vec<(String, String)>;
    fn theirs(iter: dotenvy::Iter<impl std::io::Read>) -> Pairs {
        iter.map(ok).collect()
    }
    fn ours(file: EnvFile) -> Pairs {
        file.iter()
            .map(|(key, value)| (key.into(), String::from_utf8_lossy(value).into()))
            .collect()
    }
    let bytes = &b"# note\nexport SOME_A='a b'\nSOME_B=\"${SOME_A}\\n${CARGO_PKG_NAME}\"\n"[..];
    let file = tempfile::NamedTempFile::new()?;
    let (path, expander) = (file.path(), Expander::from_env());
    std::fs::write(path, bytes)?;
    same_calls! { "dotenvy":
        [dotenvy::from_path_iter(path), dotenv::from_path(path, &expander)] |it| theirs(ok(it)), |it| ours(ok(it));
        [dotenvy::from_read_iter(bytes), dotenv::from_bytes(bytes, &expander)] theirs, |it| ours(ok(it));
    }
    let file = |line: &str| format!("B_1=b\n{line}\n");
    differences(
        ("Line", "dotenvy"),
        |line| Ok(dotenvy::from_read_iter(file(line).as_bytes()).nth(1).ok_or("no line")??.1),
        |line| Ok(ours(dotenv::from_bytes(file(line), &Expander::new())?).remove(1).1),
    );
    Ok(())
}

#[test]
fn globset() -> Result {
    use globset::{Glob, GlobSetBuilder};
    use shword::pattern::{PathOptions, PathPattern, PatternSet};

    let options = PathOptions::default().dotglob(true).extglob(false).strict(true);
    let texts = ["**/*.{c,h}", "src/**", "**/*(copy)*", "[!a]?"];
    let mut builder = GlobSetBuilder::new();
    for text in texts {
        builder.add(Glob::new(text)?);
    }
    for (text, path) in texts
        .into_iter()
        .flat_map(|it| ["src/.x/a.c", "a (copy).h", "bc", "ab"].map(|path| (it, path)))
    {
        same_calls! { "globset":
            [
                Glob::new(text)?.compile_matcher().is_match(path),
                PathPattern::with_options(text, &options)?.is_match(path)
            ] same, same;
            [
                builder.build()?.is_match(path),
                PatternSet::paths_with_options(texts, &options)?.is_match(path)
            ] same, same;
            [
                builder.build()?.matches(path),
                PatternSet::paths_with_options(texts, &options)?.matches(path)
            ] same, same;
        }
    }
    let pair = |row: &str| {
        row.split_once(' ').map(|(text, path)| (text.to_owned(), path.to_owned())).unwrap()
    };
    differences(
        ("Pattern and path", "globset"),
        |row| Ok(Glob::new(&pair(row).0)?.compile_matcher().is_match(pair(row).1).to_string()),
        |row| {
            Ok(PathPattern::with_options(&pair(row).0, &options)?.is_match(pair(row).1).to_string())
        },
    );
    Ok(())
}
