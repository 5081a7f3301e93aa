//! `=~`. A POSIX extended regular expression is rewritten for `regex-automata`, which takes linear
//! time on any of them.

use std::fmt::Write;

use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind};
use shword_word::{Encoding, Limit, Origin, ShellOption, Span, TaggedText, Variable};

use super::{Flow, Shell, Status};
use crate::knowledge::{Entry, Shape};
use crate::words::Maybe;

const LARGEST_AUTOMATON: usize = 1 << 20;
const WORK_PER_REGEX: usize = 20_000;

/// Why an expression has no answer.
enum Failure {
    /// Bash refuses it too, with the status 2.
    Malformed,
    /// It needs what is named.
    Unsupported(&'static str),
}

impl Shell<'_> {
    /// Whether `subject` matches `regex`, which is written at `span`. It sets `BASH_REMATCH`.
    pub(super) fn matches_regex(
        &mut self,
        subject: &Maybe<Vec<u8>>,
        regex: &Maybe<TaggedText>,
        span: Span,
    ) -> Flow<Status> {
        let unknown = match (subject, regex, self.with_options(true)) {
            (Ok(subject), Ok(regex), Ok(_)) => {
                self.budget.spend(Limit::Work, WORK_PER_REGEX)?;
                let settings = self.trials.settings();
                let ignores_case = settings.options.has(ShellOption::NoCaseMatch);
                let regex = Regex::new(regex, subject, settings.locale.encoding(), ignores_case);
                match regex {
                    Ok(regex) => {
                        let work = regex.first.get_nfa().states().len() * (subject.len() + 50) * 10;
                        self.budget.spend(Limit::Work, work)?;
                        let groups = regex.groups(subject);
                        let status = Status::of(!groups.is_empty());
                        self.knowledge.set("BASH_REMATCH", Entry::known(Variable::indexed(groups)));
                        return Ok(status);
                    }
                    Err(Failure::Malformed) => return Ok(Status::Known(2)),
                    Err(Failure::Unsupported(what)) => self.unsupported(what, span)?,
                }
            }
            (Err(unknown), ..) | (_, Err(unknown), _) => unknown.clone(),
            (.., Err(unknown)) => unknown,
        };
        self.knowledge.forget("BASH_REMATCH", unknown.span, Shape::Array);
        Ok(Status::Unknown(unknown.span))
    }
}

struct Regex {
    pattern: String,
    syntax: syntax::Config,
    /// Finds where the match begins. Of several there it prefers the first, and POSIX the longest.
    first: PikeVM,
}

impl Regex {
    fn new(
        regex: &TaggedText,
        subject: &[u8],
        encoding: Encoding,
        ignores_case: bool,
    ) -> Result<Self, Failure> {
        let is_ascii = regex.as_bytes().is_ascii() && subject.is_ascii();
        let has_letters = !is_ascii && encoding == Encoding::Utf8;
        let pattern = Translation::of(regex, if has_letters { encoding } else { Encoding::Bytes })?;
        if has_letters
            && (pattern.has_classes || ignores_case || std::str::from_utf8(subject).is_err())
        {
            return Err(Failure::Unsupported("a class or case of letters beyond ASCII, after =~,"));
        }
        let syntax = syntax::Config::new()
            .unicode(has_letters)
            .utf8(false)
            .dot_matches_new_line(true)
            .case_insensitive(ignores_case);
        let first = build(&pattern.text, syntax)?;
        Ok(Self { pattern: pattern.text, syntax, first })
    }

    /// The text of the match and of each group, or nothing if there is no match.
    fn groups(&self, subject: &[u8]) -> Vec<Vec<u8>> {
        let mut captures = self.first.create_captures();
        self.first.captures(&mut self.first.create_cache(), subject, &mut captures);
        let Some(found) = captures.get_match() else { return Vec::new() };
        let from_start =
            |end| Input::new(&subject[..end]).range(found.start()..).anchored(Anchored::Yes);
        let mut of_all = PikeVM::builder();
        of_all.configure(PikeVM::config().match_kind(MatchKind::All));
        let longest = (found.end() < subject.len())
            .then(|| of_all.build_from_nfa(self.first.get_nfa().clone()).ok())
            .flatten()
            .and_then(|all| all.find(&mut all.create_cache(), from_start(subject.len())));
        // `a|ab` matches all of `ab`, so the groups are found again with that end.
        if let Some(longest) = longest.filter(|longest| longest.end() > found.end()) {
            let to_end = format!("(?:{})$", self.pattern);
            if let Ok(exact) = build(&to_end, self.syntax) {
                captures = exact.create_captures();
                exact.captures(&mut exact.create_cache(), from_start(longest.end()), &mut captures);
            }
        }
        captures
            .iter()
            .map(|group| group.map_or_else(Vec::new, |it| subject[it.range()].to_vec()))
            .collect()
    }
}

fn build(pattern: &str, syntax: syntax::Config) -> Result<PikeVM, Failure> {
    let automaton = thompson::Config::new().utf8(false).nfa_size_limit(Some(LARGEST_AUTOMATON));
    let mut builder = PikeVM::builder();
    builder.syntax(syntax).thompson(automaton);
    builder.build(pattern).map_err(|error| match error.size_limit() {
        Some(_) => Failure::Unsupported("so large a regular expression"),
        None => Failure::Malformed,
    })
}

/// A regular expression in the syntax of `regex-automata`.
struct Translation {
    text: String,
    /// Whether it names a class such as `[[:alpha:]]`, which we know only for ASCII.
    has_classes: bool,
}

/// The characters that are left, each with whether it was quoted.
type Rest<'r> = std::iter::Peekable<std::slice::Iter<'r, (char, bool)>>;

impl Translation {
    fn of(regex: &TaggedText, encoding: Encoding) -> Result<Self, Failure> {
        let mut chars = Vec::new();
        for (bytes, origin) in regex.runs() {
            let decoded =
                encoding.chars(bytes).map(|it| encoding.first_char(it).unwrap_or(it[0].into()));
            chars.extend(decoded.map(|c| (c, origin == Origin::Quoted)));
        }
        let mut translation = Self { text: String::new(), has_classes: false };
        let mut rest = chars.iter().peekable();
        let mut open_groups = 0_usize;
        while let Some(&(c, is_quoted)) = rest.next() {
            match c {
                _ if is_quoted => translation.literal(c),
                '\\' => translation.escape(rest.next().ok_or(Failure::Malformed)?.0)?,
                '[' => translation.bracket(&mut rest)?,
                '{' => translation.bounds(&mut rest),
                ')' if open_groups == 0 => translation.literal(c),
                // Here these would begin a flag or make a repetition lazy.
                '?' if translation.text.ends_with('(') => return Err(Failure::Malformed),
                '?' if translation.text.ends_with(['*', '+', '?', '}']) => {
                    translation.text.push_str("{0,1}")
                }
                '(' | ')' | '.' | '^' | '$' | '|' | '*' | '+' | '?' => {
                    open_groups = open_groups + usize::from(c == '(') - usize::from(c == ')');
                    translation.text.push(c);
                }
                _ => translation.literal(c),
            }
        }
        Ok(translation)
    }

    fn literal(&mut self, c: char) {
        match c {
            _ if c.is_ascii_alphanumeric() || c > '\u{ff}' => self.text.push(c),
            _ => drop(write!(self.text, "\\x{:02x}", u32::from(c))),
        }
    }

    /// The GNU C library gives some letters a meaning after a backslash.
    fn escape(&mut self, c: char) -> Result<(), Failure> {
        match c {
            '1'..='9' => return Err(Failure::Unsupported("a back-reference after =~")),
            'w' | 'W' | 's' | 'S' | 'b' | 'B' | '<' | '>' => {
                self.has_classes = true;
                self.text.extend(['\\', c]);
            }
            _ => self.literal(c),
        }
        Ok(())
    }

    /// What follows a `{`, where `{,3}` is `{0,3}`.
    fn bounds(&mut self, rest: &mut Rest<'_>) {
        self.text.push_str(if rest.peek().is_some_and(|it| it.0 == ',') { "{0" } else { "{" });
        while let Some(&(c, _)) = rest.next_if(|it| it.0.is_ascii_digit() || it.0 == ',') {
            self.text.push(c);
        }
        self.text.extend(rest.next_if(|it| it.0 == '}').map(|it| it.0));
    }

    /// What follows a `[`. A backslash is plain there, and so is a `]` at the start.
    fn bracket(&mut self, rest: &mut Rest<'_>) -> Result<(), Failure> {
        self.text.push_str(if rest.next_if(|it| it.0 == '^').is_some() { "[^" } else { "[" });
        let start = self.text.len();
        loop {
            let is_first = self.text.len() == start;
            let (c, _) = *rest.next().ok_or(Failure::Malformed)?;
            match (c, rest.peek().map(|it| it.0)) {
                (']', _) if !is_first => break,
                ('[', Some(':')) => {
                    let name: String =
                        rest.by_ref().map(|it| it.0).take_while(|&it| it != ']').collect();
                    let classes = ":alnum:alpha:blank:cntrl:digit:graph:lower:print:punct:space:upper:xdigit:";
                    if name.len() < 7 || name.len() > 8 || !classes.contains(&name) {
                        return Err(Failure::Malformed);
                    }
                    self.has_classes |= !name.ends_with("digit:");
                    self.text.extend(["[", &name, "]"]);
                }
                ('[', Some('.' | '=')) => {
                    return Err(Failure::Unsupported("a collating element after =~"));
                }
                ('-', Some(next)) if !is_first && next != ']' => self.text.push('-'),
                _ => self.literal(c),
            }
        }
        self.text.push(']');
        Ok(())
    }
}
