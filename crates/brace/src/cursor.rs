use shword_word::Span;

use crate::braces::{Braces, Instruction};

/// Makes the words of [`Braces`] in order, each in the buffer of the one before.
#[derive(Clone, Debug)]
pub struct Cursor<'a> {
    braces: &'a Braces<'a>,
    progress: Progress,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(braces: &'a Braces<'a>) -> Self {
        Self { braces, progress: Progress::new() }
    }

    /// The next word. It may be empty, as both of `{,}` are.
    #[inline]
    pub fn next_word(&mut self) -> Option<&[u8]> {
        self.progress.next_word(self.braces)
    }

    /// Where `part` of the latest word is in the text. A term stands for its whole sequence.
    pub fn source_span(&self, part: Span) -> Span {
        part.traced(|offset| self.source_of(offset))
    }

    /// What the byte at `offset` came from.
    fn source_of(&self, mut offset: usize) -> Span {
        for part in self.parts() {
            match part {
                Part::Text(span) if offset < span.range().len() => {
                    return Span::new(span.start + offset, span.start + offset + 1);
                }
                Part::Term(term, span) if offset < term.len() => return span,
                Part::Text(span) => offset -= span.range().len(),
                Part::Term(term, _) => offset -= term.len(),
            }
        }
        Span::new(self.braces.text.len(), self.braces.text.len())
    }

    /// What the latest word is made of. The steps are followed again to find out, so that making
    /// words keeps no record.
    pub(crate) fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        let mut choices = self.progress.choices.iter().peekable();
        let mut index = 0;
        std::iter::from_fn(move || {
            loop {
                let step = *self.braces.steps.get(index)?;
                let choice = choices.next_if(|choice| choice.step == index);
                index += 1;
                match (step, choice) {
                    (Instruction::Text(span), _) => return Some(Part::Text(span)),
                    (Instruction::Sequence(_, span), Some(choice)) => {
                        let term = &self.progress.word[choice.start..choice.end];
                        return Some(Part::Term(term, span));
                    }
                    (Instruction::Fork(target), None) | (Instruction::Jump(target), _) => {
                        index = target
                    }
                    (Instruction::Fork(_), Some(_)) | (Instruction::Sequence(..), None) => {}
                }
            }
        })
    }
}

/// A part of a word that braces made.
pub(crate) enum Part<'w> {
    /// A copy of this part of the text.
    Text(Span),
    /// This term of the sequence that is written at this place.
    Term(&'w [u8], Span),
}

/// The latest word, and the choices that led to it.
#[derive(Clone, Debug)]
pub(crate) struct Progress {
    word: Vec<u8>,
    choices: Vec<Choice>,
    has_started: bool,
}

/// A fork whose next item is still to come, or a sequence.
#[derive(Clone, Copy, Debug)]
struct Choice {
    step: usize,
    /// Where the term is in the word. For a fork, both are where the item begins.
    start: usize,
    end: usize,
    term: i64,
}

impl Progress {
    pub(crate) fn new() -> Self {
        Self { word: Vec::new(), choices: Vec::new(), has_started: false }
    }

    #[inline]
    pub(crate) fn next_word(&mut self, braces: &Braces<'_>) -> Option<&[u8]> {
        let resume = if self.has_started { self.change_last_choice(&braces.steps)? } else { 0 };
        self.has_started = true;
        if resume < braces.steps.len() {
            self.finish_word(braces, resume);
        }
        Some(&self.word)
    }

    /// Moves on the last choice that can move, drops the word after it, and returns the next step.
    #[inline]
    fn change_last_choice(&mut self, steps: &[Instruction]) -> Option<usize> {
        loop {
            let choice = self.choices.last_mut()?;
            self.word.truncate(choice.end);
            match &steps[choice.step] {
                Instruction::Sequence(sequence, _) if choice.term != sequence.last => {
                    let last_byte = &mut self.word[choice.end - 1];
                    if let Some(next) = sequence.next_last_byte(choice.term, *last_byte) {
                        *last_byte = next;
                    } else {
                        self.word.truncate(choice.start);
                        sequence.write(choice.term + sequence.step, &mut self.word);
                        choice.end = self.word.len();
                    }
                    choice.term += sequence.step;
                    return Some(choice.step + 1);
                }
                &Instruction::Fork(next_item) => {
                    self.choices.pop();
                    return Some(next_item);
                }
                _ => self.choices.pop(),
            };
        }
    }

    /// Follows the steps from `index` to the end, taking the first of every choice.
    fn finish_word(&mut self, braces: &Braces<'_>, mut index: usize) {
        while let Some(step) = braces.steps.get(index) {
            let start = self.word.len();
            match step {
                Instruction::Text(span) => self.word.extend_from_slice(&braces.text[span.range()]),
                Instruction::Sequence(sequence, _) => {
                    sequence.write(sequence.first, &mut self.word);
                    let end = self.word.len();
                    self.choices.push(Choice { step: index, start, end, term: sequence.first });
                }
                Instruction::Fork(_) => {
                    self.choices.push(Choice { step: index, start, end: start, term: 0 })
                }
                &Instruction::Jump(target) => {
                    index = target;
                    continue;
                }
            }
            index += 1;
        }
    }
}
