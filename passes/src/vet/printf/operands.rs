//! Which types each verb can print.

use gosift_engine::prelude::*;

use crate::shared::format_methods::{has_text, may_format_itself};
use crate::shared::type_walk::TypeWalk;

/// What a verb takes.
#[derive(Clone, Copy)]
pub(super) struct Verb {
    classes: u8,
    /// The flags that mean something to it, besides `0`.
    pub(super) flags: &'static [u8],
    /// For messages.
    pub(super) wants: &'static str,
}

const BOOL: u8 = 1;
const INTEGER: u8 = 2;
/// `byte` and `rune`.
const CHARACTER: u8 = 4;
/// Complex numbers too.
const FLOAT: u8 = 8;
const STRING: u8 = 16;
const POINTER: u8 = 32;
const ERROR: u8 = 64;
const ANYTHING: u8 = u8::MAX;

impl Verb {
    /// What `*` takes.
    pub(super) const STAR: Self = Self { classes: INTEGER, flags: b"", wants: "an integer" };

    pub(super) fn new(verb: char, go_version: impl FnOnce() -> u16) -> Option<Self> {
        const ALL: &[u8] = b"#+- ";
        let (classes, flags, wants): (_, &[u8], _) = match verb {
            '%' => (ANYTHING, b"", ""),
            'v' => (ANYTHING, ALL, ""),
            'T' => (ANYTHING, b"-", ""),
            's' => (STRING, b"+- ", "a string"),
            'd' => (INTEGER | POINTER, b"+- ", "an integer"),
            'w' => (ERROR, ALL, "an error"),
            'q' if go_version() < 26 => (STRING | INTEGER, ALL, "a string or an integer"),
            'q' => (STRING | CHARACTER, ALL, "a string, rune or byte"),
            'x' | 'X' => (INTEGER | FLOAT | STRING | POINTER, ALL, "a number or a string"),
            'e' | 'E' | 'f' | 'F' | 'g' | 'G' => (FLOAT, ALL, "a floating-point number"),
            't' => (BOOL, b"-", "a boolean"),
            'p' => (POINTER, b"#-", "a pointer"),
            'b' => (INTEGER | FLOAT | POINTER, ALL, "a number"),
            'o' | 'O' => (INTEGER | POINTER, ALL, "an integer"),
            'c' => (INTEGER, b"-", "a rune"),
            'U' => (INTEGER, b"#-", "a rune"),
            _ => return None,
        };
        Some(Self { classes, flags, wants })
    }

    fn takes(self, classes: u8) -> bool {
        self.classes & classes != 0
    }

    /// Whether an operand may print without a complaint from `fmt`.
    pub(super) fn accepts<'a>(self, pass: &Pass<'a>, operand: Node<'a>) -> bool {
        let Some(ty) = operand.ty() else { return true };
        match self.classes {
            ANYTHING => return true,
            ERROR => return ty.is_incomplete() || ty.is_convertible_to(pass.types().error()),
            _ => {}
        }
        // Most operands have no parts, and so need no walk.
        let mut parts = TypeWalk::default();
        let mut next = Some((ty, true));
        while let Some((ty, is_outermost)) = next {
            if !self.accepts_shape(ty, is_outermost, operand, &mut parts) {
                return false;
            }
            next = parts.pop();
        }
        true
    }

    /// Judges the type itself, and adds to `parts` what `fmt` would go on to print.
    fn accepts_shape<'a>(
        self,
        ty: Type<'a>,
        is_outermost: bool,
        operand: Node<'a>,
        parts: &mut TypeWalk<(Type<'a>, bool)>,
    ) -> bool {
        if ty.as_basic().is_some_and(|basic| self.takes(classes(basic)))
            || ty.is_incomplete()
            || (self.takes(STRING) && has_text(ty))
            || may_format_itself(ty)
        {
            return true;
        }
        let is_address = self.classes == POINTER;
        let is_text =
            |element: Type<'_>| self.takes(STRING) && element.as_basic() == Some(Basic::Uint8);
        match ty.underlying().kind() {
            TypeKind::Basic(_) => return false,
            TypeKind::Func(_) => return is_address,
            TypeKind::Chan(..) => return self.takes(POINTER),
            TypeKind::Pointer(_) | TypeKind::Slice(_) | TypeKind::Map(..) if is_address => {}
            TypeKind::Slice(element) | TypeKind::Array(_, element) if !is_text(element) => {
                parts.push((element, false));
            }
            TypeKind::Map(key, element) => parts.extend([(key, false), (element, false)]),
            TypeKind::Pointer(base) => match base.underlying().kind() {
                TypeKind::Param(_) | TypeKind::Unknown => {}
                // `fmt` follows only the outermost pointer, and prints the others as addresses.
                TypeKind::Struct(_)
                | TypeKind::Array(..)
                | TypeKind::Slice(_)
                | TypeKind::Map(..) => {
                    parts.push((base, false));
                    return is_outermost;
                }
                _ => return self.takes(POINTER),
            },
            TypeKind::Struct(fields) => {
                // In `node.next`, the field `next` is already being judged.
                for field in fields.fields().filter(|&field| Some(field) != operand.object()) {
                    let Some(ty) = field.ty() else { continue };
                    // Reflection cannot call the methods of an unexported field.
                    if self.takes(STRING) && !field.is_exported() && has_text(ty) {
                        return false;
                    }
                    parts.push((ty, false));
                }
            }
            TypeKind::Param(_) => match ty.terms() {
                Some(terms) => parts.extend(terms.iter().map(|term| (term.ty, is_outermost))),
                None => return false,
            },
            _ => {}
        }
        true
    }
}

fn classes(basic: Basic) -> u8 {
    match basic {
        Basic::Uint8 | Basic::Int32 | Basic::UntypedRune => INTEGER | CHARACTER,
        Basic::UnsafePointer => INTEGER | POINTER,
        _ if basic.is_integer() => INTEGER,
        _ if basic.is_float() || basic.is_complex() => FLOAT,
        _ if basic.is_string() => STRING,
        _ if basic.is_boolean() => BOOL,
        _ => 0,
    }
}
