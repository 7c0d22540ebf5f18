//! Finding a hole's code without matching, for the holes whose place in a pattern is fixed.

use gosift_engine::prelude::*;
use smallvec::SmallVec;

use super::matcher::nth_of_list;
use super::shape::{Code, Form, Item};
use crate::scope::{Slot, WHOLE};

/// For each hole, where it is first bound. It is read at every attempt, so it is kept inline.
#[derive(Default)]
pub(crate) struct Places(SmallVec<[Place; 4]>);

#[derive(Clone, Default)]
enum Place {
    #[default]
    Unseen,
    /// It depends on the length of a list.
    Moving,
    /// In which of the pattern's statements, and then in which role and at which index.
    Fixed(usize, SmallVec<[(Role, u16); 4]>),
}

/// Where a hole's code would be, if the pattern matched.
pub(crate) enum Located<'a> {
    Unknown,
    /// There is nothing at its place, so the pattern cannot match.
    Missing,
    At(Node<'a>),
}

impl Places {
    pub(crate) fn of(code: &Code) -> Self {
        let mut places = Self::default();
        if code.0.len() == 1 {
            places.note(WHOLE, &Place::Fixed(0, SmallVec::new()));
        }
        places.add_list(&code.0, |index| Place::Fixed(index, SmallVec::new()));
        places
    }

    fn note(&mut self, slot: Slot, place: &Place) {
        self.0.resize(self.0.len().max(slot + 1), Place::Unseen);
        if matches!(self.0[slot], Place::Unseen) {
            self.0[slot] = place.clone();
        }
    }

    fn add_list(&mut self, items: &[Item], place_of: impl Fn(usize) -> Place) {
        let fixed = items.iter().position(Item::is_list).unwrap_or(items.len());
        for (index, item) in items.iter().enumerate().filter(|(_, item)| item.has_holes) {
            self.add(item, if index < fixed { place_of(index) } else { Place::Moving });
        }
    }

    fn add(&mut self, item: &Item, place: Place) {
        match &item.form {
            Form::One(Some(slot)) => self.note(*slot, &place),
            Form::Many(Some(slot)) | Form::AnyMember(_, Some(slot)) => {
                self.note(*slot, &Place::Moving)
            }
            Form::Node(layout) => {
                for (role, items) in &layout.parts {
                    self.add_list(items, |index| match &place {
                        Place::Fixed(statement, path) => {
                            // A snippet is too short for a larger index.
                            let steps = path.iter().copied().chain([(*role, index as u16)]);
                            Place::Fixed(*statement, steps.collect())
                        }
                        _ => Place::Moving,
                    });
                }
            }
            _ => {}
        }
    }

    #[inline]
    pub(crate) fn locate<'a>(&self, slot: Slot, start: Node<'a>) -> Located<'a> {
        let Some(Place::Fixed(statement, path)) = self.0.get(slot) else { return Located::Unknown };
        let Some(mut node) = nth_of_list(start, *statement) else { return Located::Missing };
        for &(role, index) in path {
            match node.child(role).and_then(|first| nth_of_list(first, index.into())) {
                Some(child) => node = child.unparen(),
                None => return Located::Missing,
            }
        }
        Located::At(node)
    }
}
