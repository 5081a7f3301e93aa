//! `=~`. A POSIX extended regular expression is rewritten for `regex-automata`, which takes linear
//! time on any of them.

use std::fmt::Write;

use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind};
use shword_word::{Encoding, Limit, Locale, Origin, ShellOption, Span, TaggedText, Variable};

use crate::run::{Flow, Walk};
use crate::state::{Entry, Kind, Owner, Status};
use crate::value::Maybe;

const LARGEST_AUTOMATON: usize = 1 << 20;
const WORK_PER_REGEX: usize = 20_000;
const WORK_PER_STATE: usize = 500;

/// What is named is not modelled, apart from [`INVALID`].
type Unsupported = &'static str;

const ODD: Unsupported = "this regular expression, which C libraries read in different ways,";

/// The GNU C library refuses it. Bash then gives the status 2, and leaves `BASH_REMATCH` alone.
const INVALID: Unsupported = "an invalid regular expression";

/// Whether `subject` matches `regex`, which is written at `span`. It sets `BASH_REMATCH`.
pub(super) fn matches(
    walk: &mut Walk<'_>,
    subject: Maybe<&[u8]>,
    regex: Maybe<TaggedText>,
    span: Span,
) -> Flow<Status> {
    let name = "BASH_REMATCH";
    let hole = match subject.and_then(|subject| walk.with_options((subject, regex?))) {
        Err(hole) => hole,
        // Bash 5.2 sets the global variable then, and 5.3 the local one.
        Ok(_)
            if walk.knowledge.state.hider_of(name).is_some()
                || !walk.knowledge.outline(name).0.is_empty() =>
        {
            let hole =
                walk.unsupported("`=~` with a `BASH_REMATCH` that is local or declared", span)?;
            walk.knowledge.lose(hole.span, crate::state::Extent::Values);
            hole
        }
        Ok((subject, regex)) => match groups(walk, subject, &regex)? {
            Ok(groups) => {
                let status = Status::of(!groups.is_empty());
                let entry = Entry::exact(Variable::indexed(groups), Owner::Script);
                walk.knowledge.set(name, walk.place(span), entry);
                return Ok(status);
            }
            Err(INVALID) => return Ok(Status::Known(2)),
            Err(what) => walk.unsupported(what, span)?,
        },
    };
    walk.knowledge.forget(name, hole.span, Kind::Indexed);
    Ok(Status::Unknown(hole.span))
}

/// The text of the match and of each group, or nothing if there is no match.
fn groups(
    walk: &mut Walk<'_>,
    subject: &[u8],
    regex: &TaggedText,
) -> Flow<Result<Vec<Vec<u8>>, Unsupported>> {
    walk.budget.spend(Limit::Work, WORK_PER_REGEX + WORK_PER_STATE * regex.as_bytes().len())?;
    walk.trials.catch_up(&walk.knowledge);
    let settings = walk.trials.settings();
    let ignores_case = settings.options.has(ShellOption::NoCaseMatch);
    let regex = Regex::new(regex, subject, &settings.locale, ignores_case);
    // One that turns out too large has been built up to the limit.
    let states = regex.as_ref().map_or_else(
        |&it| if it == TOO_LARGE { LARGEST_AUTOMATON / 8 } else { 0 },
        |it| it.first.get_nfa().states().len(),
    );
    walk.budget.spend(Limit::Work, states.saturating_mul(WORK_PER_STATE + 10 * subject.len()))?;
    Ok(regex.and_then(|regex| regex.groups(subject)))
}

const TOO_LARGE: Unsupported = "so large a regular expression";

struct Regex {
    pattern: String,
    /// Whether a group may match in several ways, between which engines choose differently.
    has_doubtful_groups: bool,
    syntax: syntax::Config,
    /// Finds where the match begins. Of several there it prefers the first, and POSIX the longest.
    first: PikeVM,
}

impl Regex {
    fn new(
        regex: &TaggedText,
        subject: &[u8],
        locale: &Locale,
        ignores_case: bool,
    ) -> Result<Self, Unsupported> {
        let encoding = locale.encoding();
        let is_ascii = regex.as_bytes().is_ascii() && subject.is_ascii();
        let has_letters = !is_ascii && encoding == Encoding::Utf8;
        let pattern = Translation::of(regex, if has_letters { encoding } else { Encoding::Bytes })?;
        if has_letters
            && (pattern.has_classes || ignores_case || std::str::from_utf8(subject).is_err())
        {
            return Err("a class or case of letters beyond ASCII, after =~,");
        }
        // Outside the C locale, `[a-z]` may take in `B`. With case ignored, `[Z-a]` is refused.
        if pattern.has_ranges
            && (locale.rules().is_some() && !is_ascii || ignores_case && pattern.has_odd_ranges)
        {
            return Err(ODD);
        }
        let syntax = syntax::Config::new()
            .unicode(has_letters)
            .utf8(false)
            .dot_matches_new_line(true)
            .case_insensitive(ignores_case);
        let first = build(&pattern.text, syntax)?;
        Ok(Self {
            pattern: pattern.text,
            has_doubtful_groups: pattern.has_doubtful_groups,
            syntax,
            first,
        })
    }

    /// The text of the match and of each group, or nothing if there is no match.
    fn groups(&self, subject: &[u8]) -> Result<Vec<Vec<u8>>, Unsupported> {
        let mut captures = self.first.create_captures();
        self.first.captures(&mut self.first.create_cache(), subject, &mut captures);
        let Some(found) = captures.get_match() else { return Ok(Vec::new()) };
        if self.has_doubtful_groups {
            return Err(ODD);
        }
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
            let exact = build(&to_end, self.syntax)?;
            captures = exact.create_captures();
            exact.captures(&mut exact.create_cache(), from_start(longest.end()), &mut captures);
        }
        Ok(captures
            .iter()
            .map(|group| group.map_or_else(Vec::new, |it| subject[it.range()].to_vec()))
            .collect())
    }
}

fn build(pattern: &str, syntax: syntax::Config) -> Result<PikeVM, Unsupported> {
    let automaton = thompson::Config::new().utf8(false).nfa_size_limit(Some(LARGEST_AUTOMATON));
    let mut builder = PikeVM::builder();
    builder.syntax(syntax).thompson(automaton);
    builder.build(pattern).map_err(|error| match error.size_limit() {
        Some(_) => TOO_LARGE,
        None => ODD,
    })
}

/// A regular expression in the syntax of `regex-automata`. Only forms that POSIX defines get here,
/// and the few letters that the GNU C library gives a meaning after a backslash.
#[derive(Default)]
struct Translation {
    text: String,
    /// Whether it names a class such as `[[:alpha:]]`, which we know only for ASCII.
    has_classes: bool,
    has_ranges: bool,
    /// Whether a range is not all of digits, of small letters or of capitals.
    has_odd_ranges: bool,
    has_doubtful_groups: bool,
}

/// The characters that are left, each with whether it was quoted.
type Rest<'r> = std::iter::Peekable<std::slice::Iter<'r, (char, bool)>>;

/// What stands before the next character.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Before {
    /// Nothing that can be repeated: the start, a `(`, a `|` or an anchor.
    Nothing,
    Repetition,
    Atom,
    /// A group. It `is_intricate` if it holds a group or may match nothing.
    Group {
        is_intricate: bool,
    },
}

impl Translation {
    fn of(regex: &TaggedText, encoding: Encoding) -> Result<Self, Unsupported> {
        let mut chars = Vec::new();
        for (bytes, origin) in regex.runs() {
            let decoded =
                encoding.chars(bytes).map(|it| encoding.first_char(it).unwrap_or(it[0].into()));
            chars.extend(decoded.map(|c| (c, origin == Origin::Quoted)));
        }
        let (mut all, mut rest) = (Self::default(), chars.iter().peekable());
        // Where each open group begins in the text.
        let (mut open, mut before) = (Vec::new(), Before::Nothing);
        while let Some(&(c, is_quoted)) = rest.next() {
            before = match c {
                _ if is_quoted => all.literal(c),
                '\\' => match rest.next().ok_or(INVALID)? {
                    &(c, false) => all.escape(c)?,
                    _ => return Err(ODD),
                },
                '[' => all.bracket(&mut rest)?,
                '*' | '+' | '?' | '{' => all.repetition(c, before, &mut rest)?,
                '(' | '|' | '^' | '$' => {
                    open.extend((c == '(').then_some(all.text.len() + 1));
                    all.text.push(c);
                    Before::Nothing
                }
                ')' if !open.is_empty() => all.close_group(open.pop().unwrap_or_default()),
                '.' => {
                    all.text.push(c);
                    Before::Atom
                }
                _ => all.literal(c),
            };
        }
        if open.is_empty() { Ok(all) } else { Err(INVALID) }
    }

    fn literal(&mut self, c: char) -> Before {
        match c {
            _ if c.is_ascii_alphanumeric() || c > '\u{ff}' => self.text.push(c),
            _ => drop(write!(self.text, "\\x{:02x}", u32::from(c))),
        }
        Before::Atom
    }

    fn escape(&mut self, c: char) -> Result<Before, Unsupported> {
        match c {
            '1'..='9' => Err("a back-reference after =~"),
            'b' | 'B' | '<' | '>' | '`' | '\'' => Err("a boundary of words or lines after =~"),
            'w' | 'W' | 's' | 'S' => {
                self.has_classes = true;
                self.text.extend(['\\', c]);
                Ok(Before::Atom)
            }
            _ => Ok(self.literal(c)),
        }
    }

    /// Ends the group whose text begins at `start`.
    fn close_group(&mut self, start: usize) -> Before {
        let inside = &self.text[start..];
        let may_be_empty =
            |branch: &str| branch.is_empty() || branch.ends_with(['*', '?', '}', '^', '$']);
        let is_intricate = inside.contains('(') || inside.split('|').any(may_be_empty);
        self.text.push(')');
        Before::Group { is_intricate }
    }

    /// Adds the repetition that begins with `c`. `{,3}` is `{0,3}`.
    fn repetition(
        &mut self,
        c: char,
        before: Before,
        rest: &mut Rest<'_>,
    ) -> Result<Before, Unsupported> {
        match before {
            Before::Nothing => return Err(INVALID),
            Before::Repetition => return Err(ODD),
            _ => {}
        }
        // Whether `((a)|b)*` keeps the `a` of an earlier turn depends on the engine.
        self.has_doubtful_groups |= c != '?' && before == Before::Group { is_intricate: true };
        self.text.push(c);
        if c == '{' {
            let is_bound = |it: &&(char, bool)| !it.1 && (it.0.is_ascii_digit() || it.0 == ',');
            let bounds: String =
                std::iter::from_fn(|| rest.next_if(is_bound)).map(|it| it.0).collect();
            match rest.next() {
                Some(('}', false)) if bounds.is_empty() => return Err(INVALID),
                Some(('}', false)) if bounds.split(',').all(|it| it.len() < 5) => {}
                Some(('}' | '\\', _) | (_, true)) => return Err(ODD),
                _ => return Err(INVALID),
            }
            self.has_doubtful_groups |=
                before != Before::Atom && bounds.trim_matches(['0', ',']).is_empty();
            self.text.extend([if bounds.starts_with(',') { "0" } else { "" }, &bounds, "}"]);
        }
        Ok(Before::Repetition)
    }

    /// What follows a `[`. A backslash is plain there, and so is a `]` at the start.
    fn bracket(&mut self, rest: &mut Rest<'_>) -> Result<Before, Unsupported> {
        self.text.push_str(if rest.next_if_eq(&&('^', false)).is_some() { "[^" } else { "[" });
        let start = self.text.len();
        // The last character, while a range may begin with it.
        let mut low = None;
        loop {
            let is_first = self.text.len() == start;
            let (c, is_quoted) = *rest.next().ok_or(INVALID)?;
            low = match (c, rest.peek().map(|it| it.0)) {
                // Bash passes a quoted character on with a backslash at times, and at times not.
                _ if is_quoted && "]^[:=\\".contains(c) => return Err(ODD),
                (']', _) if !is_first => break,
                ('[', Some(':')) => self.class(rest).map(|()| None)?,
                ('[', Some('.' | '=')) => return Err("a collating element after =~"),
                ('-', Some(high)) if !is_first && high != ']' => {
                    // After a range or a class, as in `[a-z0-9-.]`, no range can begin.
                    let low: char = low.ok_or(INVALID)?;
                    if low > high || !high.is_ascii() || high == '[' {
                        return Err(ODD);
                    }
                    let kinds =
                        [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase];
                    self.has_odd_ranges |= !kinds.iter().any(|is| is(&low) && is(&high));
                    self.has_ranges = true;
                    self.text.push('-');
                    self.literal(rest.next().ok_or(ODD)?.0);
                    None
                }
                _ => Some(c).inspect(|&c| _ = self.literal(c)),
            };
        }
        self.text.push(']');
        Ok(Before::Atom)
    }

    /// What follows the `[` of `[:alpha:]`.
    fn class(&mut self, rest: &mut Rest<'_>) -> Result<(), Unsupported> {
        let name: String = rest.by_ref().map(|it| it.0).take_while(|&it| it != ']').collect();
        let classes = ":alnum:alpha:blank:cntrl:digit:graph:lower:print:punct:space:upper:xdigit:";
        if !(7..=8).contains(&name.len()) || !name.ends_with(':') || !classes.contains(&name) {
            return Err(ODD);
        }
        self.has_classes |= !name.ends_with("digit:");
        self.text.extend(["[", &name, "]"]);
        Ok(())
    }
}
