//! Decides whether a command line may run: only listed programs, and writes only below `/tmp`.

use shword::inspect::{Access, Callee, Inspector, Invocation, Redirection, Usage};

// None of these runs its arguments, as `sudo`, `xargs` or `find -exec` would.
const ALLOWED: &[&str] = &["cat", "cd", "echo", "grep", "head", "ls", "wc"];

fn check(line: &str) -> Result<(), String> {
    let inspector = Inspector::new([("HOME", "/home/me")]);
    let inspection = inspector.inspect_script(line).map_err(|error| error.to_string())?;
    // `PATH` and `LD_PRELOAD` would change what the allowed programs are.
    let mut assigned = inspection.variables.iter().filter(|it| it.usage == Usage::Assigned);
    if let Some(it) = assigned.find(|it| it.name.chars().any(|c| c.is_ascii_uppercase())) {
        return Err(format!("it sets {}", it.name));
    }
    inspection.invocations.iter().try_for_each(check_command)
}

fn check_command(command: &Invocation) -> Result<(), String> {
    match command.program().map_err(|reason| format!("a command is not known: {reason}"))? {
        Some(name)
            if command.callee != Some(Callee::Function)
                && !ALLOWED.contains(&&*name.to_string()) =>
        {
            Err(format!("{name} may not run"))
        }
        _ => command.redirections.iter().try_for_each(check_redirection),
    }
}

fn check_redirection(redirection: &Redirection) -> Result<(), String> {
    let target = redirection.target.fields().ok().and_then(|fields| fields.get(0));
    let is_below_tmp = |path: &str| path.starts_with("/tmp/") && !path.contains("..");
    match target.map(|target| target.to_string()) {
        _ if redirection.access != Access::Write => Ok(()),
        Some(path) if is_below_tmp(&path) || path == "/dev/null" => Ok(()),
        path => {
            Err(format!("it writes to {}", path.as_deref().unwrap_or("a file that is not known")))
        }
    }
}

fn main() {
    assert_eq!(check("out=/tmp/n; grep -c TODO ~/notes | head -n 3 >$out 2>&1"), Ok(()));
    for line in [
        "ls; r''m -r ~",
        "echo `curl x`",
        "a=r; ${a}m x",
        "ls >~/.bashrc",
        "$EDITOR x",
        "for PATH in .; do ls; done",
    ] {
        println!("{line}: {}", check(line).unwrap_err());
    }
}
