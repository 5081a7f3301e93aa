//! Carries out statements. Every word in them is expanded by the pipeline.

use shword_brace::Braces;
use shword_pipeline::{Context, Engine};
use shword_syntax::{Grammar, Parser};
use shword_word::{Error, ErrorKind, Fields, Host, Key, Result, Span, Value, VariableMap};

use crate::advice::syntax;
use crate::statement::{Assignment, Item, Right, Sign, Statement, Target};

pub(crate) struct Evaluator<'t, 'e> {
    pub(crate) text: &'t [u8],
    pub(crate) engine: Engine<'e>,
}

/// An item of a list, after expansion.
struct Element {
    subscript: Option<Span>,
    sign: Sign,
    text: Vec<u8>,
}

impl<'t> Evaluator<'t, '_> {
    pub(crate) fn run(mut self, statements: &[Statement<'_>]) -> Result<VariableMap> {
        for statement in statements {
            let (done, span) = match statement {
                Statement::Assign(assignment) => (self.assign(assignment), assignment.span),
                Statement::Declare(builtin, span, operands) => {
                    (self.declare(*builtin, operands), *span)
                }
            };
            done.map_err(|error| error.or_at(span))?;
            // A map of variables has no place for a warning, and none may go unseen.
            if let Some(warning) = self.engine.scope().warnings().first() {
                let error = Error::new(ErrorKind::Parameter, warning.message().to_owned());
                return Err(error
                    .with_help("bash would go on with a part missing; fix it")
                    .at(span));
            }
        }
        Ok(self.engine.scope().replace_assigned(VariableMap::new()))
    }

    pub(crate) fn assign(&mut self, assignment: &Assignment<'_>) -> Result<()> {
        let &Assignment { name, target: Target { subscript, sign, .. }, .. } = assignment;
        match &assignment.right {
            Right::Text(value) => {
                let text = self.expand(Context::Assignment, *value)?.into_bytes();
                let key = subscript.map(|span| self.key(name, self.written(span))).transpose()?;
                self.store(name, key.as_ref(), sign, text)
            }
            Right::List(items) if self.is_associative(name) => {
                self.assign_entries(name, sign, items)
            }
            Right::List(items) => self.assign_elements(name, sign, items),
        }
    }

    fn is_associative(&mut self, name: &str) -> bool {
        let Ok(target) = self.follow(name) else { return false };
        self.peek(&target).is_some_and(|found| found.value.is_associative())
    }

    pub(crate) fn written(&self, span: Span) -> &'t [u8] {
        &self.text[span.range()]
    }

    pub(crate) fn expand(&mut self, context: Context, span: Span) -> Result<Fields> {
        let expanded = self.engine.expand_as(context, self.written(span));
        expanded.map_err(|error| match error.span() {
            Some(inner) => error.at(span.start + inner.start..span.start + inner.end),
            None => error.at(span),
        })
    }

    /// Whether braces expand in the word, which then no longer counts as an assignment.
    pub(crate) fn has_braces(&mut self, span: Span) -> Result<bool> {
        let (word, scope) = (self.written(span), self.engine.scope());
        Ok(scope.has(shword_word::ShellOption::BraceExpand)
            && Braces::parse(word, scope.budget()).map_err(|error| error.at(span))?.is_some())
    }

    /// The element of the array `name` that `subscript` stands for. Errors have no place.
    fn key(&mut self, name: &str, subscript: &[u8]) -> Result<Key> {
        if self.is_associative(name) {
            return self.expand_key(subscript).map(Key::Text);
        }
        let scope = self.engine.scope();
        if subscript.is_empty() {
            return Err(empty_subscript());
        }
        Parser::new(scope.settings(), scope.budget())
            .parse_all(subscript, Grammar::Arithmetic)
            .and_then(|index| self.engine.host(subscript).evaluate(&index).map(Key::Index))
            .map_err(Error::without_span)
    }

    /// Like [`key`](Self::key), in a list or an operand, where bash expands the subscript as a word.
    pub(crate) fn expanded_key(&mut self, name: &str, subscript: &[u8]) -> Result<Key> {
        match self.expand_key(subscript)? {
            text if self.is_associative(name) => Ok(Key::Text(text)),
            text if text.is_empty() => Err(empty_subscript()),
            text => self.engine.host(b"").evaluate_value(&text).map(Key::Index),
        }
    }

    /// Expands one word with no braces, tildes, splitting or globs.
    fn expand_key(&mut self, word: &[u8]) -> Result<Vec<u8>> {
        let scope = self.engine.scope();
        Parser::new(scope.settings(), scope.budget())
            .read_all(word, Grammar::Key)
            .and_then(|read| self.engine.host(word).expand_key(read.text()))
            .map_err(Error::without_span)
    }

    /// `name=(…)` for an indexed array. All of the list is expanded before any of it is stored.
    fn assign_elements(&mut self, name: &str, sign: Sign, items: &[Item]) -> Result<()> {
        let mut elements = Vec::new();
        for &Item { target, span } in items {
            match target {
                Some(Target { subscript, sign, end }) if !self.has_braces(span)? => {
                    let text = self.expand(Context::Assignment, Span::new(end, span.end))?;
                    elements.push(Element { subscript, sign, text: text.into_bytes() });
                }
                _ => elements.extend(self.expand(Context::Words, span)?.iter().map(|field| {
                    Element { subscript: None, sign: Sign::Set, text: field.as_bytes().to_vec() }
                })),
            }
        }
        let name = self.begin_list(name, sign)?;
        let mut last = self.absolute_index(&name, -1).unwrap_or(-1);
        for Element { subscript, sign, text } in elements {
            let key = match subscript {
                Some(at) => self.expanded_key(&name, self.written(at)).map_err(|e| e.at(at))?,
                None => Key::Index(last.checked_add(1).ok_or_else(no_next_index)?),
            };
            self.store(&name, Some(&key), sign, text)?;
            if let Key::Index(index) = key {
                last = self.absolute_index(&name, index).unwrap_or(index);
            }
        }
        Ok(())
    }

    fn absolute_index(&mut self, name: &str, index: i64) -> Option<i64> {
        self.engine.scope().get(name)?.value.absolute_index(index)
    }

    /// `name=(…)` for an associative array: `[key]=value` items, or else keys and values in turn.
    fn assign_entries(&mut self, name: &str, sign: Sign, items: &[Item]) -> Result<()> {
        let mut expand = |span| self.expand_key(self.written(span)).map_err(|error| error.at(span));
        let mut entries = Vec::new();
        if items.first().is_some_and(|first| first.target.is_none()) {
            for pair in items.chunks(2) {
                let key = expand(pair[0].span)?;
                let text = pair.get(1).map(|value| expand(value.span)).transpose()?;
                entries.push((key, Sign::Set, text.unwrap_or_default(), pair[0].span));
            }
        } else {
            for &Item { target, span } in items {
                let Some(Target { subscript: Some(key), sign, end }) = target else {
                    let help = "write [key]=value, with quotes around a value that has blanks";
                    return Err(syntax("this item has no key", help).at(span));
                };
                entries.push((expand(key)?, sign, expand(Span::new(end, span.end))?, span));
            }
        }
        let target = self.follow(name)?;
        let old = self.engine.scope().get(&target).filter(|_| sign == Sign::Set);
        let old = old.map(|variable| variable.value);
        self.begin_list(name, sign)?;
        for (key, sign, text, span) in entries {
            let key = Key::Text(key);
            // In a list that replaces the array, bash appends to the value from before it.
            let before = old.as_ref().map(|old: &Value<'_>| old.element(&key).unwrap_or_default());
            let stored = match before {
                Some(before) if sign == Sign::Append => {
                    self.store_after(&target, Some(&key), before, text)
                }
                _ => self.store(&target, Some(&key), sign, text),
            };
            stored.map_err(|error| error.at(span))?;
        }
        Ok(())
    }
}

fn empty_subscript() -> Error {
    syntax("the subscript is empty", "give an index; to add an element, write NAME+=(value)")
}

fn no_next_index() -> Error {
    Error::new(ErrorKind::Parameter, "no index comes after the array's last")
        .with_help("use smaller subscripts")
}
