//! Holds the expected answers to bash, so that none is only our opinion.

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use shword_cases::{Bash, Outcome, Sandbox, Table};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Write bash's answer into each line that has none yet.
    #[arg(long)]
    fill: bool,
}

pub(crate) fn run(arguments: &Arguments) -> crate::Result {
    let Ok(bash) = Bash::find().inspect_err(|reason| println!("skipped: {reason}")) else {
        return Ok(ExitCode::SUCCESS);
    };
    let mut sandbox = Sandbox::new()?;
    let (mut agreed, mut filled, mut wrong) = (0, 0, 0);
    let mut tables = Table::all()?;
    // Other releases may have mended some of these accidents.
    if bash.version().starts_with("5.2.15(") {
        tables.push(Table::in_page("differences.md", "Bash")?);
    }
    for Table { path, rows } in tables {
        let cases: Vec<_> = rows.iter().map(|(_, row)| &row.case).collect();
        let fills = arguments.fill && path.extension().is_some_and(|it| it == "txt");
        let mut blanks = Vec::new();
        for ((line, row), answer) in rows.iter().zip(bash.run(&mut sandbox, &cases)?) {
            let is_void = matches!(answer.outcome, Outcome::Void(_));
            if answer.to_string() == row.answer && !is_void {
                agreed += 1;
            } else if fills && row.answer.is_empty() && !is_void {
                blanks.push((*line, answer.to_string()));
            } else {
                wrong += 1;
                println!("{}:{line}: {} {}", path.display(), row.case.to_line(), row.answer);
                println!("  bash: {answer}");
            }
        }
        if !blanks.is_empty() {
            fill(&path, &blanks)?;
            filled += blanks.len();
        }
    }
    println!("{agreed} agree with bash, {wrong} do not, {filled} filled in");
    Ok(ExitCode::from(u8::from(wrong > 0)))
}

/// Puts each answer at the end of the line with its number.
fn fill(path: &Path, answers: &[(usize, String)]) -> crate::Result<()> {
    let mut lines: Vec<_> = fs::read_to_string(path)?.lines().map(str::to_owned).collect();
    for (number, answer) in answers {
        let line = &mut lines[number - 1];
        *line = format!("{} {answer}", line.trim_end());
    }
    let draft = path.with_extension("draft");
    fs::write(&draft, lines.join("\n") + "\n")?;
    Ok(fs::rename(draft, path)?)
}
