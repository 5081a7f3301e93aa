//! Paths from a config file: one result each, with no splitting or globs.

use shword::{Context, Expander, ShellOption};

fn main() -> shword::Result<()> {
    // On the process's environment, this is all that it takes.
    println!("{}", shword::path("~/${APP:-demo}/my file")?.display());

    // With variables of your own, and an error for a name that is mistyped.
    let variables = [("HOME", "/home/me"), ("PROFILE", "work")];
    let expander = Expander::new().variables(variables).enable(ShellOption::NoUnset);
    let path = |text| expander.expand_as(Context::Assignment, text)?.into_path();

    let settings = path("~/.config/${APP:-demo}/$PROFILE/settings.toml")?;
    assert_eq!(&settings, "/home/me/.config/demo/work/settings.toml");
    println!("{}", settings.display());

    let error = path("~/$PROFIEL").unwrap_err();
    println!("{error}; {}", error.help().unwrap_or_default());
    Ok(())
}
