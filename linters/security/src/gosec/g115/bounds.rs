//! The least and greatest values that the code shows an integer to have.
//!
//! It is an estimate, as hopeful as gosec's: where paths meet, one on which nothing is known does
//! not undo the bounds of the others. So loop counters and sums pass.

use gosift_engine::prelude::*;
use gosift_passes::ssa::{Block, Const, Op, Value};

use super::super::conditions::{conditions, edge_condition, is_same};

const MOST_DEPTH: usize = 20;
const MOST_STEPS: usize = 400;

/// `None` is no known bound.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    low: Option<i128>,
    high: Option<i128>,
}

impl Bounds {
    fn new(low: i128, high: i128) -> Self {
        Self { low: Some(low), high: Some(high) }
    }

    fn of_bits(bits: i128, is_unsigned: bool) -> Self {
        let count = 1_i128 << bits.clamp(1, 64);
        if is_unsigned { Self::new(0, count - 1) } else { Self::new(-count / 2, count / 2 - 1) }
    }

    pub(super) fn of_type(ty: Type<'_>) -> Option<Self> {
        let basic = ty.as_basic().filter(|basic| basic.is_integer())?;
        Some(Self::of_bits(i128::from(ty.size()?) * 8, basic.is_unsigned()))
    }

    pub(super) fn contain(self, other: Self) -> bool {
        other.low.is_some()
            && self.low <= other.low
            && other.high.is_some()
            && other.high <= self.high
    }

    fn narrowed(self, other: Self) -> Self {
        Self {
            low: either(self.low, other.low, i128::max),
            high: either(self.high, other.high, i128::min),
        }
    }

    fn widened(self, other: Self) -> Self {
        Self {
            low: either(self.low, other.low, i128::min),
            high: either(self.high, other.high, i128::max),
        }
    }

    fn map(self, change: impl Fn(i128) -> Option<i128>) -> Self {
        Self { low: self.low.and_then(&change), high: self.high.and_then(&change) }
    }

    fn negated(self) -> Self {
        Self { low: self.high, high: self.low }.map(i128::checked_neg)
    }

    fn plus(self, other: Self) -> Self {
        let add = |a: Option<i128>, b| a?.checked_add(b?);
        Self { low: add(self.low, other.low), high: add(self.high, other.high) }
    }

    fn is_natural(self) -> bool {
        self.low >= Some(0)
    }
}

/// Chooses between two bounds, or takes the one that is known.
fn either(a: Option<i128>, b: Option<i128>, choose: fn(i128, i128) -> i128) -> Option<i128> {
    a.zip(b).map(|(a, b)| choose(a, b)).or(a).or(b)
}

fn integer(value: Value<'_, '_>) -> Option<i128> {
    match value.op() {
        Op::Const { value: Const::Int(number), .. } => Some(number),
        Op::Convert { value, .. } | Op::Retype { value, .. } => match value.constant()? {
            Const::Int(number) => Some(number),
            _ => None,
        },
        _ => None,
    }
}

pub(super) struct Estimator<'f, 'a> {
    /// What is known to hold at the conversion.
    conditions: Vec<(Value<'f, 'a>, bool)>,
    open: Vec<Value<'f, 'a>>,
    steps: usize,
}

impl<'f, 'a> Estimator<'f, 'a> {
    /// Whether `value` lies within `target` whenever `block` runs.
    pub(super) fn fits(value: Value<'f, 'a>, block: Block<'f, 'a>, target: Bounds) -> bool {
        let own = Bounds::of_type(value.ty()).unwrap_or_default();
        let fits = |conditions| {
            let bounds = Self { conditions, open: Vec::new(), steps: 0 }.bounds(value);
            target.contain(bounds.narrowed(own))
        };
        let fits_from = |from| fits(conditions(from).chain(edge_condition(from, block)).collect());
        // A phi is another value on each way, so what holds on one says nothing about it.
        let is_merged = matches!(value.op(), Op::Phi { .. }) && value.block() == block;
        let ways = if is_merged { 0 } else { block.predecessors().len() };
        fits(conditions(block).collect())
            || ((2..MOST_STEPS).contains(&ways) && block.predecessors().all(fits_from))
    }

    fn bounds(&mut self, value: Value<'f, 'a>) -> Bounds {
        if let Some(number) = integer(value) {
            return Bounds::new(number, number);
        }
        self.steps += 1;
        if self.steps > MOST_STEPS || self.open.len() > MOST_DEPTH || self.open.contains(&value) {
            return Bounds::default();
        }
        self.open.push(value);
        let mut bounds = self.computed(value);
        self.open.pop();
        if value.ty().as_basic().is_some_and(Basic::is_unsigned) {
            bounds.low = bounds.low.or(Some(0));
        }
        let tested =
            self.conditions.iter().filter_map(|&(test, holds)| implied(test, holds, value));
        tested.fold(bounds, Bounds::narrowed)
    }

    fn computed(&mut self, value: Value<'f, 'a>) -> Bounds {
        match value.op() {
            Op::Binary { left, operator, right, .. } => self.binary(left, operator, right),
            Op::Unary { operator: TokenKind::Sub, operand, .. } => self.bounds(operand).negated(),
            Op::Retype { value, .. } => self.bounds(value),
            Op::Convert { value: operand, .. } if Bounds::of_type(operand.ty()).is_some() => {
                let (bounds, own) =
                    (self.bounds(operand), Bounds::of_type(value.ty()).unwrap_or_default());
                let widest = bounds.narrowed(Bounds::of_type(operand.ty()).unwrap_or_default());
                if own.contain(widest) { bounds } else { Bounds::default() }
            }
            Op::Phi { edges, .. } => {
                edges.fold(Bounds::default(), |all, it| all.widened(self.bounds(it)))
            }
            Op::Builtin { builtin: Builtin::Len | Builtin::Cap, .. } => {
                Bounds { low: Some(0), high: None }
            }
            Op::Builtin { builtin: builtin @ (Builtin::Min | Builtin::Max), args, .. } => {
                // The greatest of some numbers is the negated least of their negations.
                let turn = |bounds: Bounds| {
                    if builtin == Builtin::Max { bounds.negated() } else { bounds }
                };
                let least =
                    |a: Bounds, b: Bounds| Bounds { low: a.low.min(b.low), ..a.narrowed(b) };
                turn(args.map(|it| turn(self.bounds(it))).reduce(least).unwrap_or_default())
            }
            Op::Extract { tuple, index: 0, .. } => parsed(tuple).unwrap_or_default(),
            Op::Load { address, .. } if matches!(address.op(), Op::Alloc { .. }) => {
                let stored = address.users().take(MOST_STEPS).filter_map(|user| match user.op() {
                    Op::Store { address: target, value, .. } if target == address => Some(value),
                    _ => None,
                });
                stored.map(|it| self.bounds(it)).reduce(Bounds::widened).unwrap_or_default()
            }
            _ => Bounds::default(),
        }
    }

    fn binary(&mut self, left: Value<'f, 'a>, operator: TokenKind, right: Value<'f, 'a>) -> Bounds {
        let commutes = matches!(operator, TokenKind::Mul | TokenKind::And);
        let (left, right) =
            if commutes && integer(left).is_some() { (right, left) } else { (left, right) };
        let bounds = self.bounds(left);
        match (operator, integer(right)) {
            (TokenKind::Add, _) => bounds.plus(self.bounds(right)),
            (TokenKind::Sub, _) => bounds.plus(self.bounds(right).negated()),
            (TokenKind::Mul, Some(factor @ 0..)) => bounds.map(|it| it.checked_mul(factor)),
            (TokenKind::Mul, Some(factor)) => bounds.negated().map(|it| it.checked_mul(-factor)),
            (TokenKind::Quo, Some(divisor @ 1..)) => bounds.map(|it| Some(it / divisor)),
            (TokenKind::Rem, Some(divisor @ 1..)) => {
                Bounds::new(if bounds.is_natural() { 0 } else { 1 - divisor }, divisor - 1)
            }
            (TokenKind::And, Some(mask @ 0..)) => Bounds::new(0, mask),
            (TokenKind::Shl, Some(count @ 0..64)) => bounds.map(|it| it.checked_mul(1 << count)),
            (TokenKind::Shr, Some(count @ 0..64)) => {
                let high = bounds.high.or(Bounds::of_type(left.ty()).and_then(|own| own.high));
                Bounds { high, ..bounds }.map(|it| Some(it >> count))
            }
            _ => Bounds::default(),
        }
    }
}

/// The bounds that the size argument gives to a result of `ParseInt` or `ParseUint`. As in gosec,
/// a wrapper with the name and the three parameters of strconv's counts too.
fn parsed(call: Value<'_, '_>) -> Option<Bounds> {
    let callee = call.callee().filter(|it| matches!(it.name(), "ParseInt" | "ParseUint"))?;
    callee.signature().filter(|signature| signature.params().len() == 3)?;
    let bits = integer(call.operands().last()?).filter(|&bits| bits > 0)?;
    Some(Bounds::of_bits(bits, callee.name() == "ParseUint"))
}

/// What it says about `value` that a comparison with a constant `holds` or does not.
fn implied(test: Value<'_, '_>, holds: bool, value: Value<'_, '_>) -> Option<Bounds> {
    use TokenKind::{Eq, Greater, GreaterEq, Less, LessEq, NotEq};
    let Op::Binary { left, operator, right, .. } = test.op() else { return None };
    let (subject, limit, is_mirrored) = match integer(right) {
        Some(limit) => (left, limit, false),
        None => (right, integer(left)?, true),
    };
    let limit = limit - offset(subject, value)?;
    let (is_below, is_strict) = match (operator, holds) {
        (Eq, true) | (NotEq, false) => return Some(Bounds::new(limit, limit)),
        (Less, _) => (holds, holds),
        (LessEq, _) => (holds, !holds),
        (Greater, _) => (!holds, holds),
        (GreaterEq, _) => (!holds, !holds),
        _ => return None,
    };
    Some(match is_below != is_mirrored {
        true => Bounds { low: None, high: Some(limit - i128::from(is_strict)) },
        false => Bounds { low: Some(limit + i128::from(is_strict)), high: None },
    })
}

/// By how much `subject` exceeds `value`, if it is that, converted or with a constant added.
fn offset(subject: Value<'_, '_>, value: Value<'_, '_>) -> Option<i128> {
    match subject.op() {
        _ if is_same(subject, value) => Some(0),
        Op::Convert { value: inner, .. } | Op::Retype { value: inner, .. } => {
            is_same(inner, value).then_some(0)
        }
        Op::Binary { left, operator: TokenKind::Add, right, .. } if is_same(left, value) => {
            integer(right)
        }
        Op::Binary { left, operator: TokenKind::Sub, right, .. } if is_same(left, value) => {
            Some(-integer(right)?)
        }
        _ => None,
    }
}
