//! The branches of a function whose outcome may follow from an earlier one.

use gosift_engine::prelude::*;
use gosift_passes::internal::expressions::Spelling;
use gosift_passes::internal::origins::settled;
use gosift_passes::ssa::{self, Block, Function, Op, Value};
use rustc_hash::FxHashMap;

pub(crate) fn analyzer() -> Analyzer {
    Analyzer::new("correlatedbranches", "Finds the branches that may depend on earlier ones.")
        .requires(ssa::analyzer)
        .provides::<Correlated>()
}

/// For each block, whether it ends in a test of a flag, or in one that the function makes twice.
pub(super) struct Correlated(Vec<bool>);

impl Correlated {
    pub(super) fn has(&self, block: Block<'_, '_>) -> bool {
        self.0[block.index()]
    }
}

impl Shared for Correlated {
    type Output<'a> = Self;

    fn compute<'a>(pass: &mut Pass<'a>, node: Node<'a>) -> Self {
        let function = pass.result::<Function>(node);
        let mut marks = vec![false; function.blocks().len()];
        let mut first_tests = FxHashMap::default();
        for block in function.blocks() {
            let Op::If { condition, .. } = block.terminator().op() else { continue };
            let condition = settled(condition);
            marks[block.index()] |= is_flag(condition);
            let subjects = match condition.op() {
                Op::Binary { left, right, .. } => (subject(left), Some(subject(right))),
                _ => (subject(condition), None),
            };
            if let Some(earlier) = first_tests.insert(subjects, block.index()) {
                marks[earlier] = true;
                marks[block.index()] = true;
            }
        }
        Self(marks)
    }
}

/// A boolean that branches have set, or that never changes.
fn is_flag(condition: Value<'_, '_>) -> bool {
    match condition.op() {
        Op::Phi { .. } | Op::Const { .. } => true,
        Op::Load { address, .. } => matches!(address.op(), Op::Alloc { .. } | Op::FreeVar { .. }),
        _ => false,
    }
}

/// What a test is about. Two reads of a field give two values, so those go by their spelling.
#[derive(PartialEq, Eq, Hash)]
enum Subject<'f, 'a> {
    Value(Value<'f, 'a>),
    Constant(String),
    Spelled(Spelling<'a>),
}

fn subject<'f, 'a>(value: Value<'f, 'a>) -> Subject<'f, 'a> {
    let value = settled(value);
    match value.op() {
        Op::Const { value, .. } => Subject::Constant(value.to_string()),
        Op::Load { .. } | Op::Field { .. } | Op::Builtin { .. } | Op::Call { .. }
            if !value.ty().is_error() =>
        {
            Subject::Spelled(Spelling(value.node()))
        }
        _ => Subject::Value(value),
    }
}
