//! Braces after variables, as in zsh, by moving the built-in brace stage.

use shword::{Expander, Pipeline, Stage};

fn main() -> shword::Result<()> {
    let bash = Expander::new().variables([("n", "3"), ("data", "{a,b}")]);
    assert_eq!(bash.expand("{1..$n}")?, ["{1..3}"]);

    let pipeline = Pipeline::bash().move_after(Stage::Brace, Stage::Param)?;
    println!("{pipeline}");

    let late = bash.pipeline(pipeline);
    let fields = late.expand("{1..$n}")?;
    assert_eq!(fields, ["1", "2", "3"]);
    println!("{}", fields.to_strings()?.join(" "));

    // Braces that are quoted, or that come from a variable, stay text.
    assert_eq!(late.expand(r#""{1..$n}" $data"#)?, ["{1..3}", "{a,b}"]);
    Ok(())
}
