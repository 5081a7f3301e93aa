//! `shword explain`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::{Args, ColorChoice};
use serde_json::{Value, json};
use shword::explain::{Change, Excerpt, Explanation, Listing, Style, Word, explain};

use crate::failure::{Failure, Outcome};
use crate::json::{self, Reply, Text};
use crate::options::ExpandOptions;
use crate::{diagnostic, output};

const EXAMPLES: &str = "\
Examples:
  shword explain -v f='my notes.txt' '$f \"$f\" *.{md,rs}'
  shword explain --json --arg 'a b' '${1:-none}'

Texts stand between ‹ and ›, with · for a space, ⇥ for a tab and ↵ for a newline.

Exit status: 0, or 1 if the expansion fails, or 2 if the call is wrong.";

/// Show what each stage of the expansion does to each word
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Shell text
    text: OsString,

    /// Print the steps and the result as JSON
    #[arg(long)]
    json: bool,

    /// When to use colour; `auto` is on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value_t, conflicts_with = "json")]
    color: ColorChoice,

    #[command(flatten)]
    options: ExpandOptions,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        self.options.limits.with_enough_stack(|| self.explain())
    }

    fn explain(&self) -> Outcome {
        let text = self.text.as_encoded_bytes();
        let expander = self.options.expander()?.glob_threads(self.options.glob_threads(text));
        let explanation = explain(&expander, self.options.context.into(), text);
        if self.json {
            return answer_in_json(explanation, text);
        }
        let printed = output::print(explanation.render(self.style()).as_bytes());
        let expansion = explanation.result.map_err(|error| Failure::in_text(&error, text))?;
        printed?;
        diagnostic::print_warnings(expansion.warnings(), text);
        expansion.finish().map_err(|error| Failure::in_text(&error, text))?;
        Ok(ExitCode::SUCCESS)
    }

    fn style(&self) -> Style {
        let is_welcome = || {
            io::stdout().is_terminal()
                && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
        };
        match self.color {
            ColorChoice::Always => Style::Colored,
            ColorChoice::Auto if is_welcome() => Style::Colored,
            _ => Style::Plain,
        }
    }
}

fn answer_in_json(explanation: Explanation, text: &[u8]) -> Outcome {
    let words = listing(&explanation.words, word);
    let line_with = |reply: Reply<'_>| {
        let mut line = Vec::new();
        json::write_message(&Explained { words: &words, reply }, &mut line).map(|()| line)
    };
    // A process substitution can still fail, and then that is the answer.
    let finished = explanation.result.and_then(|expansion| {
        let line = line_with(Reply::fields(std::slice::from_ref(&expansion)));
        expansion.finish().map(|()| line)
    });
    match finished {
        Ok(line) => Ok(output::print(&line?).map(|()| ExitCode::SUCCESS)?),
        Err(error) => {
            // If this write fails too, the failure of the expansion is still the one to report.
            let _ = line_with(Reply::error(&error)).and_then(|line| output::print(&line));
            Err(Failure::in_text(&error, text))
        }
    }
}

/// The steps, and then what `expand --json` gives.
#[derive(serde::Serialize)]
struct Explained<'a> {
    words: &'a Value,
    #[serde(flatten)]
    reply: Reply<'a>,
}

fn word(word: &Word) -> Value {
    json!({
        "text": excerpt(&word.text),
        "span": [word.span.start, word.span.end],
        "steps": listing(&word.changes, change),
        "derived": listing(&word.derived, self::word),
        "globs": listing(&word.globs, change),
    })
}

fn change(change: &Change) -> Value {
    let (stage, texts) = (change.name(), |texts| listing(texts, excerpt));
    match change {
        Change::Braces { count, words, .. } => {
            json!({ "stage": stage, "count": count, "words": texts(words) })
        }
        Change::Substitution { written, result, depth, .. } => {
            let (written, result) = (excerpt(written), excerpt(result));
            json!({ "stage": stage, "written": written, "result": result, "depth": depth })
        }
        Change::Substituted { text, quoted, .. } => {
            json!({ "stage": stage, "text": excerpt(text), "quoted": texts(quoted) })
        }
        Change::Split { separators, fields, .. } => {
            json!({ "stage": stage, "separators": texts(separators), "fields": texts(fields) })
        }
        Change::Glob { pattern, matches, is_kept, .. } => {
            let (pattern, matches) = (excerpt(pattern), texts(matches));
            json!({ "stage": stage, "pattern": pattern, "matches": matches, "kept": is_kept })
        }
        _ => json!({ "stage": stage }),
    }
}

/// An array, with `{"omitted":N}` in place of the items that are left out.
fn listing<T>(listing: &Listing<T>, item: fn(&T) -> Value) -> Value {
    let mut items: Vec<_> = listing.items.iter().map(item).collect();
    if listing.omitted > 0 {
        items.insert(items.len() - 1, json!({ "omitted": listing.omitted }));
    }
    items.into()
}

fn excerpt(excerpt: &Excerpt) -> Value {
    let text = Text(excerpt.text.as_bytes());
    match excerpt.omitted {
        0 => json!(text),
        more => json!({ "start": text, "more_bytes": more }),
    }
}
