//! What is known of one flow.

use serde::{Deserialize, Serialize};

use super::held::Field;

/// A set of rules, each as the bit of its position.
pub(super) type Rules = u64;

/// For which rules a value flows. Along a path labels are intersected, and across paths united.
///
/// gosec follows fewer steps, and others inside a callee than in the function with the sink. Two
/// more sets record that, so that a finding can say whether gosec would have it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Label {
    pub(super) rules: Rules,
    /// Those for which gosec follows it back from a sink.
    pub(super) seen: Rules,
    /// Those for which gosec follows it back from a callee's `return`.
    pub(super) seen_in_callee: Rules,
}

impl Label {
    pub(super) const SEEN: Self = Self::new(Rules::MAX, Rules::MAX);
    pub(super) const UNSEEN: Self = Self::new(Rules::MAX, 0);
    pub(super) const SEEN_AT_SINK: Self = Self { seen_in_callee: 0, ..Self::SEEN };
    pub(super) const SEEN_IN_CALLEE: Self = Self { seen: 0, ..Self::SEEN };

    pub(super) const fn new(rules: Rules, seen: Rules) -> Self {
        Self { rules, seen: seen & rules, seen_in_callee: seen & rules }
    }

    pub(super) fn seen_if(is_seen: bool) -> Self {
        if is_seen { Self::SEEN } else { Self::UNSEEN }
    }

    pub(super) fn is_empty(self) -> bool {
        self.rules == 0
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self {
            rules: self.rules & other.rules,
            seen: self.seen & other.seen,
            seen_in_callee: self.seen_in_callee & other.seen_in_callee,
        }
    }

    /// Adds `other`, and says whether that made a difference.
    pub(super) fn add(&mut self, other: Self) -> bool {
        let before = *self;
        self.rules |= other.rules;
        self.seen |= other.seen;
        self.seen_in_callee |= other.seen_in_callee;
        *self != before
    }
}

/// A parameter, counting the receiver as the first, or one field of the struct that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Input {
    pub(super) index: usize,
    pub(super) field: Option<usize>,
    /// The innermost field that is read of it, at any depth.
    pub(super) leaf: Option<Field>,
}
