//! `shword template --list`.

use std::collections::HashSet;
use std::process::ExitCode;

use serde::Serialize;
use shword::template::{Mention, Renderer, Usage};

use super::source::Source;
use crate::failure::Outcome;
use crate::json::{self, Text};
use crate::output;

#[derive(Clone, Copy)]
pub(super) enum Format {
    /// Each name once, one a line.
    Names,
    Json,
}

#[derive(Serialize)]
struct Item<'i> {
    name: &'i str,
    usage: &'static str,
    default: Option<Text<'i>>,
    file: Text<'i>,
    line: u64,
    column: u64,
}

impl<'i> Item<'i> {
    fn new(source: &'i Source, mention: &'i Mention) -> Self {
        Self {
            name: &mention.name,
            usage: mention.usage.name(),
            default: if let Usage::Default(text) = &mention.usage {
                Some(Text(text))
            } else {
                None
            },
            file: Text(source.name().as_os_str().as_encoded_bytes()),
            line: mention.line,
            column: mention.column,
        }
    }
}

pub(super) fn print(renderer: &Renderer<'_>, sources: &[Source], format: Format) -> Outcome {
    let mut found = Vec::new();
    for source in sources {
        let listing = renderer.list(source.open()?).map_err(|error| source.failure(error))?;
        source.warn(&listing.warnings);
        found.extend(listing.mentions.into_iter().map(|mention| (source, mention)));
    }
    let items = found.iter().map(|(source, mention)| Item::new(source, mention));
    match format {
        Format::Json => json::write_line(&items.collect::<Vec<_>>(), &mut output::stdout()?)?,
        Format::Names => {
            let mut known = HashSet::new();
            let names = items.map(|item| item.name).filter(|name| known.insert(*name));
            output::print(names.flat_map(|name| [name, "\n"]).collect::<String>().as_bytes())?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
