//! `GLOBSORT`: the order of a glob's results.

use shword_word::{Budget, Locale, Result};

use crate::access::Access;
use crate::fs::Metadata;

/// How results are sorted. Those that tie go by name.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Order {
    key: Key,
    is_reversed: bool,
}

#[derive(Clone, Copy, Debug, Default)]
enum Key {
    #[default]
    Name,
    Numeric,
    Size,
    Blocks,
    Modified,
    Accessed,
    Changed,
    Unsorted,
}

impl Order {
    /// Reads the value of `GLOBSORT`. An unknown key is no error, and loses its sign too: `-x`
    /// sorts by rising name.
    pub(crate) fn parse(value: &[u8]) -> Self {
        let (is_reversed, key) = match value.trim_ascii_start() {
            [b'-', key @ ..] => (true, key),
            [b'+', key @ ..] | key => (false, key),
        };
        let key = match key {
            b"" | b"name" => Key::Name,
            b"numeric" => Key::Numeric,
            b"size" => Key::Size,
            b"blocks" => Key::Blocks,
            b"mtime" => Key::Modified,
            b"atime" => Key::Accessed,
            b"ctime" => Key::Changed,
            b"nosort" => Key::Unsorted,
            _ => return Self::default(),
        };
        Self { key, is_reversed }
    }

    pub(crate) fn sort(
        self,
        paths: &mut [&[u8]],
        locale: &Locale,
        files: Access<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        match (self.key, locale.rules()) {
            (Key::Unsorted, _) => return Ok(()),
            (_, None) => paths.sort_unstable(),
            (_, Some(rules)) => paths.sort_by(|a, b| rules.compare(a, b).then_with(|| a.cmp(b))),
        }
        match self.key {
            Key::Name | Key::Unsorted => {}
            Key::Numeric => paths.sort_by_cached_key(|path| numeric_key(path)),
            Key::Size => sort_by_metadata(paths, files, budget, |it| Some(it.size))?,
            Key::Blocks => sort_by_metadata(paths, files, budget, |it| Some(it.blocks))?,
            Key::Modified => sort_by_metadata(paths, files, budget, |it| it.modified)?,
            Key::Accessed => sort_by_metadata(paths, files, budget, |it| it.accessed)?,
            Key::Changed => sort_by_metadata(paths, files, budget, |it| it.changed)?,
        }
        if self.is_reversed {
            paths.reverse();
        }
        Ok(())
    }
}

/// Paths that are all digits come first, by value. The whole path counts, so `d/10` is no number.
fn numeric_key(path: &[u8]) -> (bool, usize, &[u8]) {
    if !path.iter().all(u8::is_ascii_digit) {
        return (true, 0, b"");
    }
    let digits = &path[path.iter().take_while(|&&digit| digit == b'0').count()..];
    (false, digits.len(), digits)
}

/// A dangling link has no metadata, and comes first.
fn sort_by_metadata<K: Ord + Copy>(
    paths: &mut [&[u8]],
    files: Access<'_>,
    budget: &mut Budget,
    key: fn(Metadata) -> Option<K>,
) -> Result<()> {
    let keyed = paths.iter().map(|&path| Ok((files.metadata(path, budget)?.and_then(key), path)));
    let mut keyed = keyed.collect::<Result<Vec<_>>>()?;
    keyed.sort_by_key(|&(key, _)| key);
    for (slot, (_, path)) in paths.iter_mut().zip(keyed) {
        *slot = path;
    }
    Ok(())
}
