//! Changing, losing and joining variables.

use std::sync::Arc;

use shword_word::{Attribute, Attributes, Span, Value, Variable};

use super::frames::{FrameKind, Local};
use super::own::{self, Steering};
use super::variables::{Extent, Inheritance, Others};
use super::{
    Args, BYTES_PER_ITEM, Cause, Content, Directories, Entry, Kind, Knowledge, Owner, State,
};
use crate::value::{Few, Joining};

const WORK_PER_ENTRY: usize = 200;

impl Knowledge<'_> {
    /// Changes the variable `name` in place, as a command at `place` of the script does.
    pub(crate) fn change<T>(
        &mut self,
        name: &str,
        place: Span,
        change: impl FnOnce(&mut Entry) -> T,
    ) -> T {
        self.note_change(name);
        self.state.changes += 1;
        let mut end = self.state.frames.len();
        let (now, entry) = (self.ledger.clock, self.entry_mut(name, end));
        let result = change(entry);
        entry.changed_at = now;
        while let Some(frame) = self.state.frame_with(name, end) {
            let local = self.state.frames[frame].locals[name].clone();
            if local.is_sure {
                break;
            }
            end = frame;
            self.entry_mut(name, end).join(&local.entry, Joining::at(place));
        }
        result
    }

    /// Gives `name` a new `entry`.
    pub(crate) fn set(&mut self, name: &str, place: Span, entry: Entry) {
        if self.state.hider_of(name).is_some() {
            return self.change(name, place, |old| *old = entry);
        }
        self.note_change(name);
        self.state.changes += 1;
        self.set_global(name, Entry { changed_at: self.ledger.clock, ..entry });
    }

    /// Gives the global variable `name` a new `entry`, even if it is hidden.
    pub(crate) fn set_global(&mut self, name: &str, entry: Entry) {
        let slot = self.state.variables.slot(self.ledger.variable_names.number(name.as_bytes()));
        match slot.as_mut().and_then(Arc::get_mut) {
            Some(old) => *old = entry,
            None => {
                self.unpaid.0 += if slot.is_none() { 2 * BYTES_PER_ITEM + name.len() } else { 0 };
                *slot = Some(Arc::new(entry));
            }
        }
    }

    /// Keeps only this one of the contents that `name` may have.
    pub(crate) fn narrow(&mut self, name: &str, content: Content) {
        self.ledger.clock += 1;
        let (now, entry) = (self.ledger.clock, self.entry_mut(name, self.state.frames.len()));
        (entry.contents, entry.changed_at) = (Few::One(content), now);
    }

    fn note_change(&mut self, name: &str) {
        self.ledger.clock += 1;
        match own::row(name).1 {
            Some(Steering::Locale) => self.ledger.has_touched_locale = true,
            Some(steering) => _ = self.steered.insert(name.to_owned(), steering),
            None => {}
        }
    }

    /// The entry of `name` in the frames below `end` or globally, which no other state shares.
    fn entry_mut(&mut self, name: &str, end: usize) -> &mut Entry {
        if self.stored(&self.state, name, end).is_none() {
            self.set_global(name, self.find(&self.state, name, end).into_entry());
        }
        let entry = match self.state.frame_with(name, end) {
            Some(frame) => Arc::make_mut(&mut self.state.frames[frame])
                .locals
                .get_mut(name)
                .map(|it| &mut it.entry),
            None => self
                .state
                .variables
                .slot(self.ledger.variable_names.number(name.as_bytes()))
                .as_mut(),
        };
        let entry = entry.expect("the entry was made just above");
        if Arc::strong_count(entry) > 1 {
            self.unpaid.1 += entry.contents.all().iter().map(Content::size).sum::<usize>();
        }
        Arc::make_mut(entry)
    }

    /// Makes `name` unknown, since a value of this `kind` may have been put into it at `place`.
    pub(crate) fn forget(&mut self, name: &str, place: Span, kind: Kind) {
        self.change(name, place, |entry| {
            entry.contents = Few::One(Content::Unknown(entry.kind().after(kind), Cause::At(place)));
            entry.owner = Owner::Script;
        });
    }

    /// Makes all variables unknown at `place`.
    pub(crate) fn lose(&mut self, place: Span, extent: Extent) {
        let state = &mut self.state;
        state.changes += 1;
        if !state.is_all_lost() {
            state.loss = Some((state.loss.map_or(extent, |earlier| earlier.0.max(extent)), place));
        }
        if extent == Extent::Everything {
            state.args = Few::One(Args::Unknown(Cause::At(place)));
            state.switches.doubt_all(place);
            state.directories = Few::One(Directories::default());
            state.moved_at.get_or_insert(place);
            state.streams.is_fragile = true;
            state.streams.lose_input();
            state.streams.lose_output(place);
        }
        self.change_all(|_, entry| entry.blur(extent.kind(), place));
    }

    /// Changes every entry that the script has made, the hidden ones too.
    pub(crate) fn change_all(&mut self, mut change: impl FnMut(&str, &mut Entry)) {
        let mut globals = std::mem::take(&mut self.state.variables);
        for number in Vec::from_iter(globals.numbers()) {
            let entry = globals.slot(number).iter_mut().map(Arc::make_mut);
            entry.for_each(|entry| change(self.global_name(number), entry));
            self.unpaid.1 += WORK_PER_ENTRY;
        }
        self.state.variables = globals;
        for frame in &mut self.state.frames {
            for (name, local) in &mut Arc::make_mut(frame).locals {
                change(name, Arc::make_mut(&mut local.entry));
                self.unpaid.1 += WORK_PER_ENTRY;
            }
        }
    }

    /// Hides `name` behind `entry` until the innermost frame of this `kind` ends.
    pub(crate) fn hide(&mut self, name: &str, kind: FrameKind, entry: Entry) {
        self.note_change(name);
        if let Some(frame) = self.state.innermost(kind) {
            let local = Local { entry: Arc::new(entry), is_sure: true };
            Arc::make_mut(&mut self.state.frames[frame]).locals.insert(name.into(), local);
        }
    }

    /// `local name`. It starts unset, but keeps a value from `name=1 function`, and stays exported.
    pub(crate) fn make_local(&mut self, name: &str, place: Span) {
        let Some(frame) = self.state.innermost(FrameKind::Function) else { return };
        let outer = self.entry(name).into_owned();
        let mut local = Entry::unset(Owner::Script);
        local.is_export_in_doubt = outer.is_export_in_doubt;
        if outer.attributes.has(Attribute::Exported) {
            local.attributes = local.attributes.with(Attribute::Exported);
        }
        match self.state.frames[frame].locals.get(name) {
            Some(earlier) if earlier.is_sure => return,
            // It keeps its value on the ways on which it was local already.
            Some(earlier) => _ = local.join(&earlier.entry, Joining::at(place)),
            None if self.state.hider_of(name) == Some(FrameKind::Temporary) => local = outer,
            None if outer.kind() == Kind::Anything && self.state.is_all_lost() => local = outer,
            None => {}
        }
        if own::row(name).0.is_computed() {
            local.blur(Kind::Anything, place);
        }
        self.state.changes += 1;
        self.hide(name, FrameKind::Function, local);
    }

    /// `unset name`. A local variable of a caller goes away, so that what it hid shows again.
    pub(crate) fn remove(&mut self, name: &str, place: Span) {
        let state = &self.state;
        let holder = state.frame_with(name, state.frames.len());
        match holder.filter(|&frame| Some(frame) != state.innermost(FrameKind::Function)) {
            // Once unset, `RANDOM` is an ordinary variable, which our rows do not allow for.
            _ if own::row(name).0.is_computed() => {
                self.change(name, place, |entry| entry.blur(Kind::Anything, place));
            }
            Some(frame) if state.frames[frame].locals[name].is_sure => {
                self.note_change(name);
                self.state.changes += 1;
                Arc::make_mut(&mut self.state.frames[frame]).locals.remove(name);
            }
            _ if holder.is_some_and(|it| !state.frames[it].locals[name].is_sure) => {
                self.forget(name, place, Kind::Anything);
            }
            _ => self.set(name, place, Entry::unset(Owner::Nobody)),
        }
    }

    /// Leaves only what a program that starts at `place` finds in its environment.
    pub(crate) fn pass_on(&mut self, inheritance: Inheritance, place: Span) {
        let mut visible = Vec::new();
        for name in self.own_names().into_iter().filter(|_| inheritance != Inheritance::Nothing) {
            let mut entry = self.entry(&name).into_owned();
            let is_exported = entry.attributes.has(Attribute::Exported);
            // A variable that the environment had stays exported when the script assigns to it.
            let was_perhaps_exported = self.others == Others::Unknown
                || self.state.inheritance == Inheritance::Hidden
                || self.supplied.get(&name).is_some();
            let is_plain = entry.kind() <= Kind::Text && !entry.attributes.has(Attribute::Nameref);
            let may_be_unset =
                |it: &Content| matches!(it, Content::Exact(Value::Unset) | Content::Unknown(..));
            // After `export x=1`, a `local x` with no value still lets the 1 through.
            let may_show_outer = self.state.hider_of(&name).is_some()
                && (!is_exported
                    || entry.is_export_in_doubt
                    || entry.contents.all().iter().any(may_be_unset));
            if !is_plain || may_show_outer || inheritance == Inheritance::Hidden {
                entry.contents = Few::One(Content::Unknown(Kind::Text, Cause::At(place)));
            } else if !is_exported && !was_perhaps_exported {
                entry = Entry::unset(Owner::Nobody);
            } else if !is_exported || entry.is_export_in_doubt {
                entry.contents.join(&Entry::unset(Owner::Nobody).contents, Joining::at(place));
            }
            entry.is_export_in_doubt = entry.contents.all().iter().any(may_be_unset);
            entry.attributes = Attributes::default().with(Attribute::Exported);
            visible.push((name, entry));
        }
        self.unpaid.1 += visible.len() * WORK_PER_ENTRY;
        let state = &mut self.state;
        (state.variables, state.functions, state.frames) = Default::default();
        state.inheritance = match inheritance {
            Inheritance::Exported => state.inheritance.max(inheritance),
            _ => inheritance,
        };
        state.loss = state.loss.filter(|_| inheritance != Inheritance::Nothing);
        visible.into_iter().for_each(|(name, entry)| self.set_global(&name, entry));
    }

    /// Whether this shell has at least all the variables that the caller has exported.
    pub(crate) fn inherits_all_exported(&self) -> bool {
        self.state.inheritance <= Inheritance::Exported
    }

    /// Has `PWD` name the current directory, as a shell does when it starts.
    pub(crate) fn correct_pwd(&mut self) {
        if let Some(current) = self.state.directories.blurred().current.clone() {
            self.set_global(
                "PWD",
                Entry::exact(Variable::from(&current[..]).with(Attribute::Exported), Owner::Caller),
            );
        }
    }

    /// Puts back the value of `name` that a new shell starts with, whatever it inherits.
    pub(crate) fn reset(&mut self, name: &str) {
        let entry = self.at_start(Inheritance::Nothing, name, own::row(name).0).into_entry();
        self.set_global(name, entry);
    }

    /// Makes the variables of `state` cover those of `other` too. Returns whether that is news.
    pub(super) fn join_variables(
        &mut self,
        state: &mut State,
        other: &State,
        how: Joining,
    ) -> bool {
        let mut is_news = false;
        let mut work = 0;
        // The frames come first, while the variables that they hide are still those of one side.
        for frame in (0..state.frames.len().min(other.frames.len())).rev() {
            let (mine, theirs) = (Arc::clone(&state.frames[frame]), &other.frames[frame]);
            let names = mine.locals.keys().chain(theirs.locals.keys());
            for name in names.filter(|_| !Arc::ptr_eq(&mine, theirs)) {
                work += WORK_PER_ENTRY;
                let sides = [&mine, theirs].map(|it| it.locals.get(name));
                let is_sure = sides.iter().all(|it| it.is_some_and(|it| it.is_sure));
                let mut entry = self.find(state, name, frame + 1).into_entry();
                is_news |= entry.join(&self.find(other, name, frame + 1).into_entry(), how);
                is_news |= sides[0].map(|it| it.is_sure) != Some(is_sure);
                let local = Local { entry: Arc::new(entry), is_sure };
                Arc::make_mut(&mut state.frames[frame]).locals.insert(Arc::clone(name), local);
            }
        }
        for number in state.variables.differences(&other.variables) {
            let name = self.global_name(number);
            let [mut entry, theirs] =
                [&*state, other].map(|it| self.find(it, name, 0).into_entry());
            work += WORK_PER_ENTRY + entry.contents.all().iter().map(Content::size).sum::<usize>();
            if entry.join(&theirs, how) {
                *state.variables.slot(number) = Some(Arc::new(entry));
                is_news = true;
            }
        }
        if other.loss.map(|it| it.0) > state.loss.map(|it| it.0) {
            state.loss = other.loss;
            is_news = true;
        }
        self.unpaid.1 += work;
        is_news
    }
}
