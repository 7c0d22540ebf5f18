//! Finding a hole's code without matching, for the holes whose place in a pattern is fixed.

use gosift_engine::prelude::*;

use super::matcher::following;
use super::shape::{Code, Form, Item};
use crate::scope::{Slot, WHOLE};

/// For each hole, where it is first bound.
#[derive(Default)]
pub(crate) struct Places(Vec<Place>);

#[derive(Clone, Default)]
enum Place {
    #[default]
    Unseen,
    /// It depends on the length of a list.
    Moving,
    /// In which of the pattern's statements, and then in which role and at which index.
    Fixed(usize, Vec<(Role, usize)>),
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
            places.note(WHOLE, &Place::Fixed(0, Vec::new()));
        }
        places.add_list(&code.0, |index| Place::Fixed(index, Vec::new()));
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
                            Place::Fixed(*statement, [&path[..], &[(*role, index)]].concat())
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
        let nth =
            |first: Node<'a>, index: usize| (0..index).try_fold(first, |node, _| following(node));
        let descend = |node: Node<'a>, &(role, index): &(Role, usize)| {
            Some(nth(node.child(role)?, index)?.unparen())
        };
        let found = nth(start, *statement).and_then(|top| path.iter().try_fold(top, descend));
        found.map_or(Located::Missing, Located::At)
    }
}
