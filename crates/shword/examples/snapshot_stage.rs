//! A snapshot test of one stage: what goes in and what comes out both print in a short form.

use shword::Scope;

fn main() -> shword::Result<()> {
    let word = shword::syntax::parse_word(r#"${file%%.*}-"${tag:-latest}".*"#)?;
    insta::assert_snapshot!(word, @r#"[param(file %% [".*"]) "-" double[param(tag :- ["latest"])] ".*"]"#);

    // ⟨…⟩ will be split and globbed, «…» is quoted, and the rest is only globbed.
    let text = shword::param::expand_word(&word, Scope::new(&[("file", "my app.tar.gz")]))?;
    insta::assert_snapshot!(text, @"⟨my app⟩-«latest».*");

    println!("{word}\n{text}");
    Ok(())
}
