//! A list of questions with their answers.

use gosift_types::internal::{Answer, read_bytes, write_bytes};
use serde::{Deserialize, Serialize};

/// It stays in the form that the cache has, since most lists are read from there and never looked
/// at. Each item is an answer, a length and a spelled question.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Answers(#[serde(with = "serde_bytes")] Vec<u8>);

impl Answers {
    pub(super) fn push(&mut self, question: &[u8], answer: Answer) {
        self.0.extend_from_slice(&answer.0);
        write_bytes(&mut self.0, question);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&[u8], Answer)> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let answer = Answer(rest.split_off(..8)?.try_into().ok()?);
            Some((read_bytes(&mut rest)?, answer))
        })
    }
}

impl<'a> FromIterator<(&'a [u8], Answer)> for Answers {
    fn from_iter<I: IntoIterator<Item = (&'a [u8], Answer)>>(items: I) -> Self {
        let mut answers = Self::default();
        items.into_iter().for_each(|(question, answer)| answers.push(question, answer));
        answers
    }
}
