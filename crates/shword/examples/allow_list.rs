//! A command runner that starts only the programs on a list, and never a shell.

use shword::ast::CommandForm;
use shword::cmdsubst::{Output, Runner};
use shword::{Error, ErrorKind, Expander, Result, Scope};

struct AllowList(&'static [&'static str]);

// `<(…)` and `$(<file)` stay denied, because their methods are not written.
impl Runner for AllowList {
    fn run(&self, command: &[u8], _: CommandForm, _: &mut Scope<'_>) -> Result<Output> {
        // The command is read as plain words, so a `;`, a `|` or a `$(…)` in it is an error.
        let words = Expander::untrusted().expand(command).map_err(Error::without_span)?;
        let program = words.iter().next().map(|word| word.to_string()).unwrap_or_default();
        if !self.0.contains(&program.as_str()) {
            return Err(Error::new(ErrorKind::Denied, format!("`{program}` may not run"))
                .with_help(format!("use one of: {}", self.0.join(", "))));
        }
        let output = words.to_command()?.output();
        let output = output.map_err(|cause| Error::new(ErrorKind::Io, cause.to_string()))?;
        Ok(Output::new(output.stdout, output.status.code().unwrap_or(1)))
    }
}

fn main() -> Result<()> {
    if cfg!(windows) {
        println!("Windows has neither of the programs that this example allows");
        return Ok(());
    }
    let expander = Expander::new().runner(AllowList(&["basename", "uname"]));
    assert_eq!(expander.expand("$(basename /var/log/app.log .log).old")?, ["app.old"]);

    for text in ["$(id)", "$(uname; id)", "$(basename $(id))", "<(uname)"] {
        println!("{text}: {}", expander.expand(text).unwrap_err());
    }
    Ok(())
}
