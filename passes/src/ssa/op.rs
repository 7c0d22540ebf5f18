//! The operations. One list defines the public [`Op`], the compact [`Code`] that is stored, the
//! way from one to the other, and how each prints.

use std::fmt;

use gosift_engine::prelude::*;

use super::ir::{Id, List};
use super::{Const, Function, Value, Values};

/// When a call runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Timing {
    /// At once. Only such a call has results.
    Now,
    /// In a new goroutine.
    Go,
    /// When the function returns or panics.
    Defer,
}

/// What differs between the kinds of field. Objects, types and constants are stored as indices.
macro_rules! field {
    (public Value $f:lifetime $a:lifetime) => { Value<$f, $a> };
    (public Optional $f:lifetime $a:lifetime) => { Option<Value<$f, $a>> };
    (public Values $f:lifetime $a:lifetime) => { Values<$f, $a> };
    (public Object $f:lifetime $a:lifetime) => { Object<$a> };
    (public Type $f:lifetime $a:lifetime) => { Type<$a> };
    (public Const $f:lifetime $a:lifetime) => { Const<$a> };
    (public Index $f:lifetime $a:lifetime) => { usize };
    (public $plain:ident $f:lifetime $a:lifetime) => { $plain };

    (stored Value) => { Id };
    (stored Optional) => { Option<Id> };
    (stored Values) => { List };
    (stored Object) => { u32 };
    (stored Type) => { u32 };
    (stored Const) => { u32 };
    (stored Index) => { u32 };
    (stored $plain:ident) => { $plain };

    (view Value $x:ident $function:ident) => { $function.value($x) };
    (view Optional $x:ident $function:ident) => { $x.map(|id| $function.value(id)) };
    (view Values $x:ident $function:ident) => { $function.list(&$function.lists[$x.range()]) };
    (view Object $x:ident $function:ident) => { $function.objects[$x as usize] };
    (view Type $x:ident $function:ident) => { $function.types[$x as usize] };
    (view Const $x:ident $function:ident) => { $function.constants[$x as usize] };
    (view Index $x:ident $function:ident) => { $x as usize };
    (view $plain:ident $x:ident $function:ident) => { $x };

    (visit Value $x:ident $lists:ident $visit:ident $iter:ident) => { $visit($x) };
    (visit Optional $x:ident $lists:ident $visit:ident $iter:ident) => { $x.$iter().for_each(&mut $visit) };
    (visit Values $x:ident $lists:ident $visit:ident $iter:ident) => { $lists[$x.range()].$iter().for_each(&mut $visit) };
    (visit $other:ident $x:ident $lists:ident $visit:ident $iter:ident) => { _ = $x };

    (show Optional $x:ident $f:ident) => { if let Some(value) = $x { write!($f, " {}={value}", stringify!($x))? } };
    (show Object $x:ident $f:ident) => { write!($f, " {}", $x.full_name())? };
    (show Builtin $x:ident $f:ident) => { write!($f, " {}", $x.name())? };
    (show bool $x:ident $f:ident) => { if *$x { write!($f, " {}", stringify!($x))? } };
    (show Timing $x:ident $f:ident) => { if *$x != Timing::Now { write!($f, " {:?}", $x)? } };
    (show $other:ident $x:ident $f:ident) => { write!($f, " {}", $x)? };
}

macro_rules! ops {
    ($($(#[$doc:meta])* $op:ident $({ $($field:ident: $kind:ident),* })?,)*) => {
        /// What an instruction does. The last of each block is one of those from
        /// [`Jump`](Op::Jump) on, and no other is.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "each variant describes its fields")]
        pub enum Op<'f, 'a> {
            $($(#[$doc])* #[non_exhaustive] $op $({ $($field: field!(public $kind 'f 'a)),* })?,)*
        }

        #[derive(Clone, Copy, Debug)]
        pub(super) enum Code {
            $($op $({ $($field: field!(stored $kind)),* })?,)*
        }

        impl Code {
            #[inline]
            pub(super) fn view<'f, 'a>(self, function: &'f Function<'a>) -> Op<'f, 'a> {
                match self {
                    $(Self::$op $({ $($field),* })? => Op::$op $({ $($field: field!(view $kind $field function)),* })?,)*
                }
            }

            pub(super) fn each_operand(&self, lists: &[Id], mut visit: impl FnMut(&Id)) {
                match self {
                    $(Self::$op $({ $($field),* })? => { $($(field!(visit $kind $field lists visit iter);)*)? })*
                }
            }

            pub(super) fn each_operand_mut(&mut self, lists: &mut [Id], mut visit: impl FnMut(&mut Id)) {
                match self {
                    $(Self::$op $({ $($field),* })? => { $($(field!(visit $kind $field lists visit iter_mut);)*)? })*
                }
            }
        }

        impl fmt::Display for Op<'_, '_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    $(Self::$op $({ $($field),* })? => {
                        f.write_str(stringify!($op))?;
                        $($(field!(show $kind $field f);)*)?
                    })*
                }
                Ok(())
            }
        }
    };
}

ops! {
    /// A constant, `nil` or a zero value.
    Const { value: Const },
    /// The receiver or a parameter, as the caller passed it.
    Param { variable: Object },
    /// The address of a variable of an enclosing function.
    FreeVar { variable: Object },
    /// The address of a package-level variable.
    Global { variable: Object },
    /// A declared function, with the type of its instance if it is generic. A method is such a
    /// value only as the callee of a call with a receiver.
    Function { function: Object },
    /// The function literal that is this value's node, with the address for each of its
    /// [`FreeVar`](Op::FreeVar)s.
    Closure { bindings: Values },
    /// `receiver.method`, not called. It panics if the receiver is a nil interface.
    MethodValue { method: Object, receiver: Value },
    /// `T.method`, not called: a function whose first parameter is the receiver.
    MethodExpr { method: Object },
    /// The one of `edges` that has the position of the predecessor that control came from.
    Phi { edges: Values },
    /// Something that involves C. It may do anything with its operands.
    Unknown { operands: Values },

    /// The address of a new, zeroed variable. Unless it `escapes`, the address serves only to
    /// load and store the variable and its parts, in this function.
    Alloc { escapes: bool },
    /// `*address`
    Load { address: Value },
    /// `*address = value`
    Store { address: Value, value: Value },
    /// The field with this index of a struct.
    Field { base: Value, index: Index },
    /// The address of the field with this index, given a pointer to a struct.
    FieldAddr { base: Value, index: Index },
    /// An element of an array or string.
    Index { base: Value, index: Value },
    /// The address of an element, given a slice or a pointer to an array.
    IndexAddr { base: Value, index: Value },
    /// `base[low:high:max]` of a string, a slice or a pointer to an array.
    Slice { base: Value, low: Optional, high: Optional, max: Optional },
    /// `map[key]`; if it `has_ok`, paired with whether the key was there.
    Lookup { map: Value, key: Value, has_ok: bool },
    /// `map[key] = value`
    MapUpdate { map: Value, key: Value, value: Value },
    /// A struct, array, slice or map of `values`. The `keys` are field indices, element indices or
    /// map keys; without any, the values stand in order. What is left out is zero.
    Composite { keys: Values, values: Values },
    /// `make` of this value's type.
    Make { sizes: Values },

    /// `+`, `-`, `!` or `^`.
    Unary { operator: TokenKind, operand: Value },
    /// Any binary operator but `&&` and `||`. Except in a shift, the operands have one type.
    Binary { left: Value, operator: TokenKind, right: Value },
    /// The same value with another type: between types with one underlying type, between
    /// pointers, between channels or between interfaces.
    Retype { value: Value },
    /// A conversion that computes a new value, or that involves `unsafe.Pointer`.
    Convert { value: Value },
    /// An interface that holds `value`. If that has a type parameter's type, which may stand for
    /// an interface, the result can still be nil.
    MakeInterface { value: Value },
    /// `value.(target)`; if it `has_ok`, paired with whether it succeeded instead of panicking.
    TypeAssert { value: Value, target: Type, has_ok: bool },
    /// One part of a tuple.
    Extract { tuple: Value, index: Index },
    /// Drops a value on purpose: `_ = value`, or a switch on it that has no case.
    Discard { value: Value },

    /// A call. A method's `receiver` has been taken through embedded fields, `&` and `*`. The
    /// arguments for a `...` parameter are one slice. Several results are a tuple.
    Call { callee: Value, receiver: Optional, args: Values, timing: Timing },
    /// A call of a built-in function other than `make`, `new` and an immediate `panic`. `append`
    /// always has two arguments.
    Builtin { builtin: Builtin, args: Values, timing: Timing },
    /// Runs the deferred calls. In a function that has a `defer`, it precedes each return.
    RunDefers,
    /// `channel <- value`
    Send { channel: Value, value: Value },
    /// `<-channel`; if it `has_ok`, paired with whether a value was sent.
    Receive { channel: Value, has_ok: bool },
    /// A communication that a [`Select`](Op::Select) may choose: a receive, unless it has
    /// something to `send`.
    Case { channel: Value, send: Optional },
    /// What the chosen `case` received, paired with whether a value was sent.
    Received { case: Value },
    /// Starts to iterate `over` a string, map or function. It has the type of that operand.
    Range { over: Value },
    /// A tuple of whether the `range` has another element, and the values that it yields. For a
    /// function, this runs the iterator up to its next yield.
    Next { range: Value },

    /// Goes to the only successor.
    Jump,
    /// Goes to the first successor if the `condition` holds, and else to the second.
    If { condition: Value },
    /// Goes to the successor that has the position of the case that communicates. A default
    /// clause is one more successor.
    Select { cases: Values, has_default: bool },
    /// Ends the entry block of a function that has a `defer`. The first successor is the body.
    /// The second is the last block, where the function resumes after a recovered panic.
    MayRecover,
    /// Returns from the function.
    Return { results: Values },
    /// Panics with `value`, which is an interface.
    Panic { value: Value },
    /// Is never reached, as the call before it does not return.
    Unreachable,
}

impl Code {
    /// How many successors it needs, if it is one that ends a block.
    pub(super) fn successors(self) -> Option<usize> {
        match self {
            Self::Return { .. } | Self::Panic { .. } | Self::Unreachable => Some(0),
            Self::Jump => Some(1),
            Self::If { .. } | Self::MayRecover => Some(2),
            Self::Select { cases, has_default } => {
                Some(cases.range().len() + usize::from(has_default))
            }
            _ => None,
        }
    }
}
