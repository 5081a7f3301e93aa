use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::case::with_operands;
use crate::notation::{quote, show, unshow};
use crate::{Case, Place, setup};

/// The root of the repository.
pub fn repository() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.ancestors().nth(2).unwrap_or(package)
}

/// A case with its expected answer: `SETUP ⇒ TEXT ⇒ ANSWER`.
#[derive(Clone, Debug)]
pub struct Row {
    /// The case.
    pub case: Case,
    /// The [`Answer`](crate::Answer) as it prints. It is empty until someone fills it in.
    pub answer: String,
}

impl Row {
    /// Reads a line of a table.
    pub fn parse(line: &str) -> Result<Self, String> {
        match line.split('⇒').map(str::trim).collect::<Vec<_>>()[..] {
            [text, answer] => Self::from_parts("", text, answer),
            [setup, text, answer] => Self::from_parts(setup, text, answer),
            _ => Err("expected `SETUP ⇒ TEXT ⇒ ANSWER` or `TEXT ⇒ ANSWER`".into()),
        }
    }

    fn from_parts(setup: &str, text: &str, answer: &str) -> Result<Self, String> {
        let mut case = Case { text: unshow(text)?, ..Case::default() };
        setup::apply(setup.as_bytes(), &mut case)?;
        if !case.is_tame() {
            return Err("the text could run something other than `echo` and `printf`".into());
        }
        Ok(Self { case, answer: answer.to_owned() })
    }
}

impl Case {
    /// The start of this case's line in a table, up to the last `⇒`.
    pub fn to_line(&self) -> String {
        let mut statements = self.statements();
        if !self.files.is_empty() {
            statements.push(with_operands("files", &self.files));
        }
        match &self.place {
            Place::Words => {}
            Place::Assignment => statements.push("in assignment".into()),
            Place::HereDoc => statements.push("in heredoc".into()),
            Place::Pattern(subject) => statements.push(format!("case {}", quote(subject))),
        }
        // Blanks at the ends would be trimmed, and a `#` would begin a comment.
        let mut text = show(&self.text);
        if let Some(&first @ (b' ' | b'#')) = self.text.first() {
            text.replace_range(..1, &format!("‹{first:02x}›"));
        }
        if let Some(start) = text.strip_suffix(' ') {
            text = format!("{start}‹20›");
        }
        if statements.is_empty() {
            return format!("{text} ⇒");
        }
        format!("{} ⇒ {text} ⇒", statements.join("; "))
    }
}

/// The cells of a line of a Markdown table, each without the backticks around it.
fn cells(line: &str) -> Vec<String> {
    let line = line.strip_prefix('|').unwrap_or_default().replace(r"\|", "\0");
    let plain = |cell: &str| cell.trim().trim_matches('`').trim().replace('\0', "|");
    line.split_terminator('|').map(plain).collect()
}

/// The cases of one file.
#[derive(Debug)]
pub struct Table {
    /// The file.
    pub path: PathBuf,
    /// Each case, after the number of its line.
    pub rows: Vec<(usize, Row)>,
}

impl Table {
    /// Reads `tests/tables/*.txt` and the examples of docs/expansions.md.
    pub fn all() -> io::Result<Vec<Self>> {
        let entries = fs::read_dir(repository().join("tests/tables"))?;
        let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.retain(|path| path.extension().is_some_and(|it| it == "txt"));
        paths.sort();
        let manual = Self::in_page("expansions.md", "Result");
        paths.into_iter().map(Self::open).chain([manual]).collect()
    }

    /// Reads the tables of a page under docs/ that have the columns `Setup`, `Text` and `answer`.
    pub fn in_page(name: &str, answer: &str) -> io::Result<Self> {
        let mut header = Vec::new();
        Self::read(repository().join("docs").join(name), |line| {
            let cells = cells(line);
            if cells.is_empty() || header.is_empty() {
                header = cells;
                return None;
            }
            let cell = |name| cells.get(header.iter().position(|it| it == name)?);
            let (setup, text, answer) = (cell("Setup")?, cell("Text")?, cell(answer)?);
            (text != "---").then(|| Row::from_parts(setup, text, answer))
        })
    }

    /// Reads a file with a case on each line that is neither empty nor a `#` comment.
    pub fn open(path: PathBuf) -> io::Result<Self> {
        Self::read(path, |line| {
            (!line.is_empty() && !line.starts_with('#')).then(|| Row::parse(line))
        })
    }

    fn read(
        path: PathBuf,
        mut row: impl FnMut(&str) -> Option<Result<Row, String>>,
    ) -> io::Result<Self> {
        let mut rows = Vec::new();
        for (number, line) in (1..).zip(fs::read_to_string(&path)?.lines()) {
            let at = |cause| io::Error::other(format!("{}:{number}: {cause}", path.display()));
            rows.extend(row(line.trim()).transpose().map_err(at)?.map(|row| (number, row)));
        }
        Ok(Self { path, rows })
    }
}
