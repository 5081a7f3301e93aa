//! Decides whether a command line may run: only listed programs, also behind wrappers, and no write
//! or removal outside the project. What is not known is refused. Links are not looked at.

use shword::inspect::{Access, Callee, Candidate, Choices, Inspector, Invocation, Outcome, Usage};

const PROJECT: &str = "/home/me/app/";
/// No argument makes one of these write a file, as with `find -delete` or `sort -o`.
const HARMLESS: &[&str] = &["cat", "cd", "echo", "grep", "ls", "bash", "env", "timeout", "xargs"];
/// These change only the files that their arguments name.
const WRITERS: &[&str] = &["mkdir", "rm", "tee", "touch"];

fn is_allowed(line: &str) -> bool {
    let inspector = Inspector::new([("HOME", "/home/me"), ("PWD", "/home/me/app")]);
    let Ok(found) = inspector.inspect_script(line) else { return false };
    found.variables.iter().all(|it| it.usage != Usage::Assigned || may_set(&it.name))
        && found.invocations.iter().all(may_run)
}

/// `PATH`, `LD_PRELOAD` and their like would change what the listed programs do.
fn may_set(name: &str) -> bool {
    !name.contains(char::is_uppercase)
}

fn may_run(command: &Invocation) -> bool {
    let Ok(name) = command.program() else { return false };
    // The commands of a function are listed too, so its call needs no permission.
    let name = name.filter(|_| command.callee != Some(Callee::Function)).map(|it| it.to_string());
    let is_listed = name.as_deref().is_none_or(|name| {
        let mut arguments = command.arguments.iter().skip(1);
        HARMLESS.contains(&name)
            || WRITERS.contains(&name)
                && arguments.all(|it| may_write(command, &it.outcome, it.choices.as_ref()))
    });
    let mut writes = command.redirections.iter().filter(|it| it.access == Access::Write);
    is_listed
        && writes.all(|it| may_write(command, &it.target, it.choices.as_ref()))
        && command.assignments.iter().all(|it| may_set(&it.name))
        && command.runs.iter().flatten().all(may_run)
}

/// Whether all that a word may give is in the project. An option counts as a relative path.
fn may_write(command: &Invocation, word: &Outcome, choices: Option<&Choices>) -> bool {
    let is_inside = |path: &[u8]| match (path, &command.directories) {
        (b"/dev/null", _) => true,
        ([b'/', ..], _) => is_in_project(path),
        (_, Some(all)) => all.iter().all(|it| is_in_project(&[it, &b"/"[..], path].concat())),
        (_, None) => false,
    };
    match (word.fields(), choices) {
        (Ok(fields), _) => fields.iter().all(|it| is_inside(it.as_bytes())),
        (_, Some(choices)) => choices.iter().flatten().all(|choice| match choice {
            Candidate::Text(path) => is_inside(path),
            // A group such as `@(..)` could lead outside.
            Candidate::Glob(pattern) => is_inside(pattern) && !pattern.contains(&b'('),
            _ => false,
        }),
        (_, None) => false,
    }
}

/// A name that begins with a dot is refused: `..`, a glob that may find it, and `.git`.
fn is_in_project(path: &[u8]) -> bool {
    let Some(rest) = path.strip_prefix(PROJECT.as_bytes()) else { return false };
    rest.split(|&byte| byte == b'/').all(|name| name == b"." || !name.starts_with(b"."))
}

fn main() {
    assert!(is_allowed("mkdir -p out; grep -c TODO ~/notes | tee out/count 2>/dev/null"));
    assert!(is_allowed("for d in a b; do timeout 9 bash -c 'rm $1/*.o' _ $d; done"));
    assert!(is_allowed("cd src && rm old.rs"));
    assert!(!is_allowed("cd /etc; cd ~/app; rm passwd"), "the second `cd` may fail");
    assert!(!is_allowed("ls >../list"), "it writes outside");
    assert!(!is_allowed("p=cu; env ${p}rl x"), "curl is not listed");
    assert!(!is_allowed("cat list | xargs rm"), "the files are not known");
    assert!(!is_allowed("env -C /etc rm passwd"), "it starts in /etc");
    assert!(!is_allowed("env LD_PRELOAD=./a.so ls"), "it changes what ls does");
    assert!(!is_allowed("bash -c 'for PATH in .; do ls; done'"), "it changes what ls is");
}
