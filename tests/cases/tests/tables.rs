//! The tables, through the library. `cargo xtask replay` holds them to bash.

use shword_cases::{Sandbox, Table};

fn check(tables: &[Table]) {
    let mut sandbox = Sandbox::new().unwrap();
    let mut failures = Vec::new();
    for Table { path, rows } in tables {
        assert!(!rows.is_empty(), "{} has no case", path.display());
        for (line, row) in rows {
            let ours = sandbox.library(&row.case).unwrap();
            if ours.to_string() != row.answer {
                let (path, case, answer) = (path.display(), row.case.to_line(), &row.answer);
                failures.push(format!("{path}:{line}: {case} {answer}\n  {ours} {}", ours.message));
            }
        }
    }
    assert!(failures.is_empty(), "the library disagrees:\n{}", failures.join("\n"));
}

#[test]
fn the_library_gives_the_answers_in_the_tables() {
    let tables = Table::all().unwrap();
    assert!(!tables.is_empty());
    check(&tables);
}

#[test]
fn the_library_differs_as_the_page_says() {
    check(&[Table::in_page("differences.md", "shword").unwrap()]);
}
