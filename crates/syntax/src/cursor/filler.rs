//! Fills in the values of a script, a whole number of commands at a time.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr, memrchr_iter};
use shword_word::{Budget, Error, ErrorKind, Limit, Limits};

use super::place::{Place, refused};
use super::{Draft, Ending, Refusal};
use crate::one_line::DEFAULTS;
use crate::scan::{Construct, Outline, Pass, Passage, Reach, Scanner};

/// Fills in one script, which may come in parts.
#[derive(Clone, Debug, Default)]
pub struct ScriptFiller {
    /// The error for every later value that is not plain, once the parser has lost track.
    lost: Option<Error>,
}

/// What the parser found in the first `len` bytes of a text.
struct Reading {
    len: usize,
    outline: Outline,
    /// The parts that bash may read in another way, each with the error for a value there.
    doubts: Vec<(Range<usize>, Error)>,
}

impl ScriptFiller {
    /// Appends the complete commands of `draft` to `out` with their values, and gives their length in
    /// the draft.
    ///
    /// # Errors
    ///
    /// A value would not stay text.
    pub fn fill(
        &mut self,
        draft: &Draft,
        ending: Ending,
        out: &mut Vec<u8>,
    ) -> Result<usize, Refusal> {
        let text = match ending {
            Ending::Open => &draft.text()[..whole_lines_len(draft.text())],
            Ending::Forced | Ending::Final => draft.text(),
        };
        let marks = (0..).map_while(|index| draft.mark(index)).take_while(|&at| at < text.len());
        let marks: Vec<_> = marks.collect();
        let reading = self.read(text, &marks, ending);
        let places = reading.places(&marks);

        let (start, mut copied) = (out.len(), 0);
        let mut values = Vec::with_capacity(places.len());
        for (index, (place, &mark)) in places.iter().zip(&marks).enumerate() {
            out.extend_from_slice(&text[copied..mark]);
            let value_start = out.len() - start;
            let written = place.write(draft.value(index), text, mark, out);
            written.map_err(|cause| draft.refuse(index, reading.explain(mark, cause)))?;
            values.push(value_start..out.len() - start);
            copied = mark + 1;
        }
        out.extend_from_slice(&text[copied..reading.len]);

        let script = &out[start..];
        for (index, (place, value)) in places.iter().zip(&values).enumerate() {
            place.check_lines(script, value).map_err(|cause| draft.refuse(index, cause))?;
        }
        let delimiters = &reading.outline.delimiter_bytes;
        let is_settled =
            |(index, place): (_, &Place)| place.is_sure_of(draft.value(index), delimiters);
        if !places.iter().enumerate().all(is_settled) {
            reading
                .compare(&marks, script, &values)
                .map_err(|(at, cause)| draft.refuse(at, cause))?;
        }
        Ok(reading.len)
    }

    fn read(&mut self, text: &[u8], marks: &[usize], ending: Ending) -> Reading {
        let mut doubts = Vec::from_iter(self.lost.clone().map(|error| (0..usize::MAX, error)));
        let mut stray_nuls =
            memchr_iter(0, text).enumerate().filter(|(index, at)| marks.get(*index) != Some(at));
        let stray_nul = stray_nuls.next().map(|(_, at)| at);
        let mut len = 0;
        let points = marks.iter().map(|mark| mark + 1).collect();
        let outline = outline(text, points, |command, is_whole, mut doubt| {
            if !is_whole && ending == Ending::Open {
                return;
            }
            if let Some(at) = stray_nul.filter(|at| command.contains(at)) {
                doubt = Some(trouble(at, "bash drops this NUL byte", "remove it"));
            } else if ending == Ending::Forced && command.end == text.len() {
                let help = "split the command, or raise the `bytes` limit";
                doubt = Some(trouble(command.start, "this command is too long to hold", help));
            }
            len = command.end;
            if let Some((reach, cause)) = doubt.filter(|_| self.lost.is_none()) {
                let error = unsure(text, &cause);
                self.lost = (reach == Reach::Rest).then(|| error.clone());
                let end = if reach == Reach::Rest { usize::MAX } else { command.end };
                doubts.push((command.start..end, error));
            }
        });
        Reading { len, outline, doubts }
    }
}

/// Up to the last newline that no backslash precedes. `E\⏎` would end a body if nothing followed it.
fn whole_lines_len(text: &[u8]) -> usize {
    let mut newlines = memrchr_iter(b'\n', text);
    newlines.find(|&at| !text[..at].ends_with(b"\\")).map_or(0, |at| at + 1)
}

/// Parses `text` for what is around `points`. `see` is shown each outermost command.
fn outline(
    text: &[u8],
    points: Vec<usize>,
    see: impl FnMut(Range<usize>, bool, Option<(Reach, Error)>),
) -> Outline {
    const WORK_PER_BYTE: u64 = 1000;
    let work = Limits::tight().get(Limit::Work) + WORK_PER_BYTE * text.len() as u64;
    // No tree is kept.
    let mut budget =
        Budget::new(Limits::new().with(Limit::Work, work).with(Limit::Bytes, u64::MAX));
    let mut scanner = Scanner::new(text, &DEFAULTS, &mut budget, Pass::Read);
    scanner.outline = Some(Box::new(Outline::new(points)));
    scanner.skim(see);
    scanner.outline.map(|outline| *outline).unwrap_or_default()
}

impl Reading {
    /// The place of each of `marks` that is in the part that was read.
    fn places(&self, marks: &[usize]) -> Vec<Place> {
        let index_of = |offset| marks.partition_point(|&mark| mark < offset);
        let mut places = vec![Place::default(); marks.len()];
        for passage in &self.outline.passages {
            places[passage.points.clone()].iter_mut().for_each(|it| it.enclose(passage.construct));
        }
        for (part, _) in &self.doubts {
            let doubtful = &mut places[index_of(part.start)..index_of(part.end)];
            doubtful.iter_mut().for_each(|place| place.enclose(Construct::Unsure));
        }
        places.truncate(index_of(self.len));
        places
    }

    /// The error for the value at `mark`. A doubt that it falls under says more than `cause`.
    fn explain(&self, mark: usize, cause: Error) -> Error {
        let doubt = self.doubts.iter().find(|(part, _)| part.contains(&mark));
        doubt.map_or(cause, |(_, error)| error.clone())
    }

    /// Parses `script`, which has `values` for the `marks`, and checks that every construct around
    /// them is still there and ends where it did. The error comes with the index of a value.
    fn compare(
        &self,
        marks: &[usize],
        script: &[u8],
        values: &[Range<usize>],
    ) -> Result<(), (usize, Error)> {
        let found = outline(script, values.iter().map(|value| value.end).collect(), |_, _, _| {});
        let moved = |offset: usize| match marks[..values.len()].partition_point(|&it| it < offset) {
            0 => offset,
            count => values[count - 1].end + offset - (marks[count - 1] + 1),
        };
        let mut before = structure(&self.outline.passages, values.len(), moved);
        let mut after = structure(&found.passages, values.len(), |offset| offset);
        let (first, parting) = loop {
            match (before.next(), after.next()) {
                (None, None) => return Ok(()),
                (Some(one), Some(other)) if one == other => {}
                (one, Some(other)) => break (one.unwrap_or(other).0, other.2),
                (Some(one), None) => break (one.0, None),
            }
        };
        // Of several values in a here-document, blame the one on the line where it now ends.
        let line_end = parting.map_or(0, |at| at + memchr(b'\n', &script[at..]).unwrap_or(0));
        let index = values.partition_point(|value| value.start <= line_end).max(first + 1) - 1;
        Err((index, self.moved(index)))
    }

    /// The error for the value with this `index`, which has changed how the script is read.
    fn moved(&self, index: usize) -> Error {
        let is_in_here_doc = |it: &Passage| {
            matches!(it.construct, Construct::HereDoc { .. }) && it.points.contains(&index)
        };
        if !self.outline.passages.iter().any(is_in_here_doc) {
            return refused("here, since it would change how the script is read");
        }
        refused("in this here-document, since one of its lines would end it")
            .with_help("choose a delimiter that no line of the value begins with")
    }
}

/// For each construct and each of the first `count` values in it: the value's index, the construct,
/// and its end. Quotes and comments have none, since a value may end one and begin the next.
fn structure(
    passages: &[Passage],
    count: usize,
    moved: impl Fn(usize) -> usize,
) -> impl Iterator<Item = (usize, Construct, Option<usize>)> {
    use Construct::{AnsiC, Comment, DoubleQuotes, SingleQuotes, Unsure};
    // What is unsure was judged by the look of the text, which a value changes.
    let passages =
        passages.iter().filter(move |it| it.construct != Unsure && it.points.end <= count);
    passages.flat_map(move |Passage { construct, end, points }| {
        let may_reopen = matches!(construct, SingleQuotes | DoubleQuotes | AnsiC | Comment);
        let end = (!may_reopen).then(|| moved(*end));
        points.clone().map(move |index| (index, *construct, end))
    })
}

fn trouble(at: usize, why: &'static str, fix: &'static str) -> (Reach, Error) {
    (Reach::Rest, Error::new(ErrorKind::Unsupported, why).with_help(fix).at(at..at))
}

/// The error for a value whose place is in doubt because of `cause`, which is in `text`.
fn unsure(text: &[u8], cause: &Error) -> Error {
    const MARGIN: usize = 30;
    let at = cause.span().map_or(0, |span| span.start).min(text.len());
    let start = memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1);
    let end = memchr(b'\n', &text[at..]).map_or(text.len(), |len| at + len);
    let near = &text[start.max(at.saturating_sub(MARGIN))..end.min(at + MARGIN)];
    let near = String::from_utf8_lossy(near).replace(char::from(Draft::MARK), "…");
    let help = match text[start..end] {
        [.., b'\r'] => "save the template with LF line ends, since bash takes a CR for text",
        _ => cause.help().unwrap_or("mend that line"),
    };
    let message = format!("the place of this value is not certain: in {:?}, {cause}", near.trim());
    Error::new(ErrorKind::Unsupported, message).with_help(help.to_owned())
}
