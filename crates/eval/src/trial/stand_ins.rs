//! What a trial has in place of accounts and the state of a running shell.

use shword_pipeline::Substitution;
use shword_tilde::HomeDirectories;
use shword_word::ast::{Access, Name, Operator, Parameter, Reference, Segment, SegmentKind};
use shword_word::{
    Attribute, ErrorKind, Host, Limit, Mode, Purpose, Quoting, Result, Settings, Shape,
    ShellOption, TaggedText,
};

use super::World;
use crate::knowledge::{Cause, size_of_value};
use crate::report::Reason;

impl HomeDirectories for World {
    fn of_user(&self, _: &[u8]) -> Option<Vec<u8>> {
        self.of_current_user()
    }

    fn of_current_user(&self) -> Option<Vec<u8>> {
        self.notes().doubt(Reason::Account);
        None
    }
}

impl Substitution for World {
    fn substitute(
        &self,
        segment: &Segment<'_>,
        mode: Mode,
        host: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        if let SegmentKind::Parameter(parameter) = &segment.kind {
            self.parameter(parameter, host)?;
        }
        self.command(segment, mode, host, out)
    }
}

impl World {
    /// Notes what `parameter` will ask for without going through the variables.
    fn parameter(&self, parameter: &Parameter<'_>, host: &mut dyn Host<'_>) -> Result<()> {
        let (reference, settings) = (&parameter.reference, host.scope().settings());
        self.special(&reference.name, settings);
        if parameter.access == Access::Indirect
            && self.notes().may_doubt_specials()
            && !is_nameref(reference, host)
        {
            let target = self.peek(reference, Access::Braced, host)?;
            if let Ok(Some(target)) = host.parse_reference(&target) {
                self.special(&target.name, settings);
            }
        }
        let is_prompt =
            matches!(parameter.operator.as_deref(), Some(Operator::Transform(it)) if **it == *b"P");
        if is_prompt && self.notes().is_inspecting {
            let prompt = self.peek(reference, parameter.access, host)?;
            let is_posix = settings.options.has(ShellOption::Posix);
            if prompt.contains(&b'\\') || is_posix && prompt.contains(&b'!') {
                self.notes().doubt(Reason::Prompt);
            }
        }
        Ok(())
    }

    fn special(&self, name: &Name<'_>, settings: &Settings) {
        let is_given = match name {
            Name::Variable(_) => return,
            Name::Positional(0) => settings.arg0.is_some(),
            Name::ShellPid => settings.shell_pid.is_some(),
            Name::BackgroundPid => settings.background_pid.is_some(),
            Name::Flags => settings.flags.is_some(),
            _ => false,
        };
        let mut notes = self.notes();
        let cause = match name {
            Name::Positional(1..) | Name::Args(_) | Name::ArgCount => notes.args_lost,
            Name::LastStatus => notes.status_lost,
            // When a file is read, we are the running shell.
            _ => (notes.is_inspecting && !is_given).then_some(Cause::Shell),
        };
        if let Some(cause) = cause {
            notes.doubt_about(&name.to_string(), cause);
        }
    }

    /// The text that `reference` is about to give. What its subscript assigns is undone.
    fn peek(
        &self,
        reference: &Reference<'_>,
        access: Access,
        host: &mut dyn Host<'_>,
    ) -> Result<Vec<u8>> {
        // The expansion proper comes this way again, and peeking twice would double at each level.
        if std::mem::replace(&mut self.notes().is_peeking, true) {
            return Ok(Vec::new());
        }
        let before = host.scope().assigned().clone();
        let work = before.iter().map(|(_, variable)| size_of_value(&variable.value)).sum();
        host.scope().budget().spend(Limit::Work, work)?;
        let (parameter, mut text) =
            (Parameter::new(reference.clone(), access, None), TaggedText::new());
        let mode = Mode::new(Quoting::Double, Purpose::Single);
        let peeked = shword_param::expand(&parameter, mode, host, &mut text);
        host.scope().replace_assigned(before);
        self.notes().is_peeking = false;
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
