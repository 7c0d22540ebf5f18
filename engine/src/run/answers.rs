//! Answers to the questions that one package can ask of another, facts included.

use gosift_types::Digest;
use gosift_types::internal::{self, Answerer, Cx, Db, Question, at_home};

use super::{Database, Plan, read_fact};
use crate::Pass;
use crate::analysis::Subject;

/// `None` if the subject is gone, or the question is one that only a host can answer.
pub(crate) fn answer(
    db: &Database,
    answerer: &mut Answerer<'_>,
    question: Question,
) -> Option<Digest> {
    let (store, plan) = (db.store(), Plan::of(db));
    let _home = at_home(db, question.package(store));
    if !answerer.has_subject(question) {
        return None;
    }
    let outcome = match question {
        Question::PackageFact(fact, package, with_tests) => {
            plan.facts.get(usize::from(fact))?;
            read_fact(db, fact.into(), Subject::Package(package, with_tests)).clone()
        }
        // The object may have changed, so that the fact no longer applies to it.
        Question::ObjectFact(fact, key) => {
            let (owner, file) =
                (plan.facts.get(usize::from(fact))?.0, internal::key_owner(key).file(store));
            let cx = Cx::new(db, file);
            Pass::new(db, &cx, plan, file)
                .run(owner, |pass| pass.object_fact(fact.into(), internal::object(&cx, key)?))
        }
        _ => return answerer.answer(question),
    };
    let text = match outcome.map(|fact| fact.map(|fact| fact.to_json())) {
        Ok(None) => String::new(),
        Ok(Some(Ok(json))) => json,
        // A fact that cannot be written down equals no other.
        Ok(Some(Err(_))) => format!("{:?}", std::time::SystemTime::now()),
        Err(why) => format!("failed: {why}"),
    };
    Some(Digest::of(text.as_bytes()))
}
