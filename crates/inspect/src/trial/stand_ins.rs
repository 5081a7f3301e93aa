//! What a trial has in place of commands, accounts and the state of a running shell.

use shword_pipeline::Substitution;
use shword_tilde::HomeDirectories;
use shword_word::ast::{Access, Name, Operator, Parameter, Reference, Segment, SegmentKind};
use shword_word::{
    Attribute, ErrorKind, Host, Limit, Mode, Purpose, Quoting, Result, Settings, Shape,
    ShellOption, TaggedText,
};

use super::World;
use super::knowledge::work_of_copying;
use crate::{CommandKind, Reason, Unsupplied};

/// Beyond its text, noting a command takes about this many bytes, and this much work.
const COST_PER_COMMAND: usize = 100;

impl HomeDirectories for World {
    fn of_user(&self, _: &[u8]) -> Option<Vec<u8>> {
        self.of_current_user()
    }

    fn of_current_user(&self) -> Option<Vec<u8>> {
        self.state().notes.doubt(Reason::Account);
        None
    }
}

impl Substitution for World {
    fn substitute(
        &self,
        segment: &Segment<'_>,
        _: Mode,
        host: &mut dyn Host<'_>,
        _: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        if let SegmentKind::Parameter(parameter) = &segment.kind {
            self.parameter(parameter, host)?;
        }
        let Some((kind, text)) = CommandKind::of(&segment.kind) else { return Ok(None) };
        let (budget, notes) = (host.scope().budget(), &mut self.state().notes);
        budget.spend(Limit::Work, COST_PER_COMMAND + text.len())?;
        notes.doubt(Reason::Command);
        if notes.commands.insert((kind, text.to_vec())) {
            budget.spend(Limit::Bytes, COST_PER_COMMAND + text.len())?;
        }
        Ok(Some(Shape::Text))
    }
}

impl World {
    /// Notes what `parameter` will ask for without going through the variables.
    fn parameter(&self, parameter: &Parameter<'_>, host: &mut dyn Host<'_>) -> Result<()> {
        let (reference, settings) = (&parameter.reference, host.scope().settings());
        self.special(&reference.name, settings);
        if parameter.access == Access::Indirect && !is_nameref(reference, host) {
            let target = self.peek(reference, Access::Braced, host)?;
            if let Ok(Some(target)) = host.parse_reference(&target) {
                self.special(&target.name, settings);
            }
        }
        if matches!(parameter.operator.as_deref(), Some(Operator::Transform(it)) if **it == *b"P") {
            let prompt = self.peek(reference, parameter.access, host)?;
            let is_posix = settings.options.has(ShellOption::Posix);
            if prompt.contains(&b'\\') || is_posix && prompt.contains(&b'!') {
                self.state().notes.doubt(Reason::Prompt);
            }
        }
        Ok(())
    }

    fn special(&self, name: &Name<'_>, settings: &Settings) {
        let mut state = self.state();
        let has_args = !settings.args.is_empty() || state.knowledge.unsupplied == Unsupplied::Unset;
        let reason = match name {
            Name::Variable(_) => return,
            Name::Positional(0) if settings.arg0.is_some() => return,
            Name::ShellPid if settings.shell_pid.is_some() => return,
            Name::BackgroundPid if settings.background_pid.is_some() => return,
            Name::Flags if settings.flags.is_some() => return,
            Name::Positional(1..) | Name::Args(_) | Name::ArgCount if has_args => return,
            Name::Positional(1..) | Name::Args(_) | Name::ArgCount => Reason::Unsupplied,
            _ => Reason::Shell,
        };
        state.notes.doubt(reason(name.to_string()));
    }

    /// The text that `reference` is about to give. What its subscript assigns is undone.
    fn peek(
        &self,
        reference: &Reference<'_>,
        access: Access,
        host: &mut dyn Host<'_>,
    ) -> Result<Vec<u8>> {
        // The expansion proper comes this way again, and peeking twice would double at each level.
        if std::mem::replace(&mut self.state().notes.is_peeking, true) {
            return Ok(Vec::new());
        }
        let before = host.scope().assigned().clone();
        let work = before.iter().map(|(_, variable)| work_of_copying(&variable.value)).sum();
        host.scope().budget().spend(Limit::Work, work)?;
        let (parameter, mut text) =
            (Parameter::new(reference.clone(), access, None), TaggedText::new());
        let mode = Mode::new(Quoting::Double, Purpose::Single);
        let peeked = shword_param::expand(&parameter, mode, host, &mut text);
        host.scope().replace_assigned(before);
        self.state().notes.is_peeking = false;
        match peeked {
            Err(error) if matches!(error.kind(), ErrorKind::Limit(_)) => Err(error),
            _ => Ok(text.into_bytes()),
        }
    }
}

/// For a nameref, `${!x}` is a name, which is not looked up.
fn is_nameref(reference: &Reference<'_>, host: &mut dyn Host<'_>) -> bool {
    let (Name::Variable(name), None) = (&reference.name, &reference.subscript) else {
        return false;
    };
    host.scope().get(name).is_some_and(|variable| variable.attributes.has(Attribute::Nameref))
}
