//! Answers to any question, facts included.

use gosift_types::Digest;
use gosift_types::internal::{self, Answer, Cx, Db, Question, at_home, declaration_digest};

use super::facts::{FactId, digest_of_outcome, fact_digest};
use super::{Database, Plan};
use crate::Pass;
use crate::analysis::Subject;

/// Today's answer. That to a question which has no digest is [`Answer::GONE`].
pub(crate) fn answer(db: &Database, question: Question) -> Answer {
    let _home = at_home(db, question.package(db.store()));
    let answer = match question {
        Question::Type(decl) if let Some(stored) = db.restored_type_digest(decl) => Some(stored),
        Question::ObjectFact(..) | Question::PackageFact(..) => {
            digest_of(db, question).map(|(answer, _)| answer)
        }
        _ if internal::has_subject(db, question) => internal::answer(db, question),
        _ => None,
    };
    answer.unwrap_or(Answer::GONE)
}

/// The digest of a declaration or a fact that still exists, as the ledger and as a user sees it.
pub(crate) fn digest_of(db: &Database, question: Question) -> Option<(Answer, Digest)> {
    let (store, plan) = (db.store(), Plan::of(db));
    // Looking at the subject would read the source that a restored fact does without.
    let is_known = db.is_stored_for_same_source(question);
    if !is_known && !internal::has_subject(db, question) {
        return None;
    }
    let (number, subject) = match question {
        Question::Type(decl) => {
            return Some((internal::answer(db, question)?, declaration_digest(db, decl).shallow));
        }
        Question::PackageFact(package, with_tests, fact) => {
            (fact.into(), Subject::Package(package, with_tests))
        }
        Question::ObjectFact(key, fact) => (fact.into(), Subject::Object(key)),
        _ => return None,
    };
    let owner = plan.facts.get::<usize>(number)?.0;
    // The object may have changed, so that the fact no longer applies to it.
    let applies = |key| {
        let file = internal::key_owner(key).file(store);
        let cx = Cx::new(db, file);
        let test = |pass: &mut Pass<'_>| {
            internal::object(&cx, key).is_some_and(|object| pass.fact_applies(number, object))
        };
        Pass::new(db, &cx, plan, file).run(owner, test).unwrap_or(true)
    };
    let digest = match subject {
        Subject::Object(key) if !is_known && !applies(key) => digest_of_outcome(&Ok(None)),
        _ => *fact_digest(db, FactId(number, subject)),
    };
    // A fact that cannot be written down equals no other.
    let unique = || Digest::of(format!("{:?}", std::time::SystemTime::now()).as_bytes());
    let digest = digest.unwrap_or_else(unique);
    Some((digest.into(), digest))
}

/// What a question is about, in words; `None` for those that users need not hear of.
pub(crate) fn describe(db: &Database, question: Question) -> Option<String> {
    let (store, plan) = (db.store(), Plan::of(db));
    let path = question.package(store).path(store);
    Some(match question {
        Question::Name(_, name) => format!("the meaning of {path}.{}", store.names.text(name)),
        Question::Binding(_, name) => format!("the meaning of {}", store.names.text(name)),
        Question::Names(_) => format!("the set of names in {path}"),
        Question::Type(decl) | Question::Shape(decl) => {
            format!("the type of {}", decl.label(store))
        }
        Question::Methods(decl) => format!("the method set of {}", decl.label(store)),
        Question::Imports(_) => format!("the list of imports of {path}"),
        Question::ObjectFact(object, fact) => {
            let subject = internal::key_label(object, store);
            format!("the {} fact of {subject}", plan.fact_owner(fact.into())?)
        }
        Question::PackageFact(_, _, fact) => {
            format!("the {} fact of {path}", plan.fact_owner(fact.into())?)
        }
        _ => return None,
    })
}
