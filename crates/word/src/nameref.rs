//! Following namerefs: after `declare -n link=file`, reading or assigning `link` reaches `file`.

use std::borrow::Cow;

use crate::{Attribute, Key, Scope, Value, Variable, is_name};

/// Bash takes a longer chain of namerefs for a circle.
const LONGEST_CHAIN: usize = 8;
/// The bytes that are copied in one step of work.
const COPIED_PER_WORK: usize = 8;

/// Where a name leads once its namerefs are followed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target<'n, 'v> {
    /// To the variable of this name. It may be missing, or be a nameref that has no value yet.
    Variable(Cow<'n, str>, Option<Variable<'v>>),
    /// To text that is not a plain name, such as the `list[2]` of `declare -n link='list[2]'`.
    Element(Vec<u8>),
    /// Nowhere, since the namerefs name each other.
    Circle,
}

impl<'v> Scope<'v> {
    /// Where `name` leads. For a variable that is no nameref, that is itself. A circle gets a
    /// warning, as in bash.
    #[inline]
    pub fn follow<'n>(&mut self, name: &'n str) -> Target<'n, 'v> {
        match self.look_up(name) {
            Some(variable) if variable.attributes.has(Attribute::Nameref) => {
                self.follow_chain(name, variable)
            }
            variable => Target::Variable(Cow::Borrowed(name), variable),
        }
    }

    /// The value of the variable that `name` [leads to](Self::follow). An element counts as unset,
    /// since its subscript would have to be expanded.
    #[inline]
    pub fn value_of(&mut self, name: &str) -> Value<'v> {
        match self.follow(name) {
            Target::Variable(_, Some(variable)) => variable.value,
            _ => Value::Unset,
        }
    }

    /// Pays for the copy that a look-up may make, even if it is never used, as in `${x[1]}`.
    #[inline]
    fn look_up(&self, name: &str) -> Option<Variable<'v>> {
        let variable = self.get(name);
        if let Some(Variable { value: Value::Scalar(Cow::Owned(copied)), .. }) = &variable {
            self.owe(copied.len() / COPIED_PER_WORK);
        }
        variable
    }

    fn follow_chain<'n>(&mut self, first: &'n str, mut nameref: Variable<'v>) -> Target<'n, 'v> {
        let mut name = Cow::Borrowed(first);
        for _ in 0..LONGEST_CHAIN {
            let text = nameref.value.element(&Key::Index(0));
            self.owe(50 + 4 * text.map_or(0, <[u8]>::len));
            match text {
                None | Some([]) => return Target::Variable(name, Some(nameref)),
                Some(text) if !is_name(text) => return Target::Element(text.to_vec()),
                Some(text) => name = Cow::Owned(String::from_utf8_lossy(text).into_owned()),
            }
            match self.look_up(&name) {
                Some(next) if next.attributes.has(Attribute::Nameref) => nameref = next,
                variable => return Target::Variable(name, variable),
            }
        }
        self.warn(format!("the nameref {first} leads in a circle"));
        Target::Circle
    }
}
