//! Writing and reporting errors.
//!
//! A message that mentions an incomplete type is dropped: that type's own error, or C, is the
//! real cause. Printing through `show` and `describe` is what notices this.

use gosift_syntax::internal::with_stack;

use super::{Checker, Code, Node, Operand};
use crate::error::{Part, Place, TypeError};
use crate::render::render;
use crate::ty::{Method, Qualify, Ty, TyKind, Unsatisfied};
use crate::unit::Mode;

impl<'a> Checker<'a> {
    pub(super) fn place(&self, node: Node<'_>) -> Place {
        Place::Node(self.unit, node.id(), Part::Whole)
    }

    #[cold]
    pub(super) fn report(&mut self, mut error: TypeError) {
        self.failed = true;
        if let Some(site) = self.error_site {
            error.place = Place::Node(self.unit, site, Part::Whole);
        }
        let is_repeat = self.summary.errors.last().is_some_and(|last| last.place == error.place);
        if !self.tainted.take() && !self.resolving && !is_repeat {
            self.summary.errors.push(error);
        }
    }

    #[cold]
    pub(super) fn error(&mut self, node: Node<'_>, code: Code, message: impl Into<String>) {
        self.report(TypeError::new(code, self.place(node), message.into()));
    }

    /// Reports an error at the closing bracket of `node`.
    pub(super) fn error_at_close(
        &mut self,
        node: Node<'_>,
        code: Code,
        message: impl Into<String>,
    ) {
        self.report(TypeError::new(
            code,
            Place::Node(self.unit, node.id(), Part::Close),
            message.into(),
        ));
    }

    /// Reports an error at the token that follows `node`.
    pub(super) fn error_after(&mut self, node: Node<'_>, code: Code, message: impl Into<String>) {
        self.report(TypeError::new(
            code,
            Place::Node(self.unit, node.id(), Part::NextToken),
            message.into(),
        ));
    }

    /// Reports the second of two things that clash.
    pub(super) fn error_with_first(
        &mut self,
        node: Node<'_>,
        first: Place,
        code: Code,
        message: String,
    ) {
        self.report(TypeError::clash(code, self.place(node), first, message));
    }

    /// Reports an error and gives up on the expression.
    #[cold]
    pub(super) fn fail<T>(
        &mut self,
        node: Node<'_>,
        code: Code,
        message: impl Into<String>,
    ) -> Option<T> {
        self.error(node, code, message);
        None
    }

    /// Reports `problem`, in which `{}` stands for the operand, and gives up.
    #[cold]
    pub(super) fn reject<T>(&mut self, x: &Operand<'a>, code: Code, problem: &str) -> Option<T> {
        self.fail(x.node, code, problem.replacen("{}", &self.describe(x), 1))
    }

    /// Whether the file's version has a feature of Go 1.`since`; an error if not.
    #[inline]
    pub(super) fn require(&mut self, since: u16, node: Node<'_>, feature: &str) -> bool {
        let version = self.cx.dialect.language;
        if version < since {
            self.error(
                node,
                Code::TooNew,
                format!("{feature} requires go1.{since} or later (this file is go1.{version})"),
            );
        }
        version >= since
    }

    pub(super) fn text(&self, node: Node<'_>) -> String {
        render(node, &self.cx.store.names)
    }

    pub(super) fn show(&self, ty: Ty) -> String {
        // While resolving, a look inside the type could close a cycle that is not there.
        if !self.resolving
            && self.cx.is_incomplete(ty)
            && (!self.is_being_defined(ty) || self.defines_a_cycle())
        {
            self.tainted.set(true);
        }
        self.cx.print(ty, Qualify::ByName)
    }

    /// Such a type may be incomplete because of the very error at hand, which must then stand.
    fn is_being_defined(&self, ty: Ty) -> bool {
        match self.cx.kind(self.cx.unalias(ty)) {
            TyKind::Named(named) => Some(named.site) == self.defining,
            TyKind::Param(param) => Some(param.owner) == self.defining,
            TyKind::Pointer(part) | TyKind::Slice(part) => {
                self.defining.is_some() && with_stack(|| self.is_being_defined(*part))
            }
            _ => false,
        }
    }

    /// A cycle has its own error, which explains why the type is incomplete.
    fn defines_a_cycle(&self) -> bool {
        match self.defining {
            Some(site) if site.ordinal == 0 => self.cx.resolved(site.unit).cyclic,
            _ => self.summary.errors.last().is_some_and(|last| last.code == Code::DeclarationCycle),
        }
    }

    pub(super) fn show_all(&self, types: impl IntoIterator<Item = Ty>) -> String {
        let shown: Vec<_> = types.into_iter().map(|ty| self.show(ty)).collect();
        format!("({})", shown.join(", "))
    }

    /// `x (variable of type int)`.
    pub(super) fn describe(&self, x: &Operand<'a>) -> String {
        let (text, ty) = (self.text(x.node), self.show(x.ty));
        let value = if x.is_constant() { format!(" {}", x.value) } else { String::new() };
        let value = if value.trim_start() == text || x.value.is_unknown() { "" } else { &value };
        match x.mode {
            _ if x.is_nil() => text,
            Mode::Void => format!("{text} (no value)"),
            Mode::Builtin(_) => {
                self.tainted.set(false);
                format!("{text} (built-in function)")
            }
            Mode::Type => format!("{text} (type)"),
            Mode::Constant if x.ty.is_untyped() => format!("{text} ({ty} constant{value})"),
            Mode::Constant => format!("{text} (constant{value} of type {ty})"),
            Mode::Variable => format!("{text} (variable of type {ty})"),
            _ if x.ty.is_untyped() => format!("{text} ({ty} value)"),
            _ => format!("{text} (value of type {ty})"),
        }
    }

    /// Says why `ty` is not in the type set of `interface`.
    pub(super) fn explain(&self, ty: Ty, verb: &str, interface: Ty, why: Unsatisfied) -> String {
        let cx = self.cx;
        let name = |method: Method| cx.text(method.id.name);
        let reason = match why {
            Unsatisfied::MissingMethod(_)
                if let Some(base) =
                    cx.pointee(ty).filter(|&base| cx.is_interface(base) || cx.is_param(base)) =>
            {
                format!("a pointer to {} has no methods", self.show(base))
            }
            Unsatisfied::MissingMethod(method) => {
                format!("missing method {}", cx.print_method(name(method), method.signature))
            }
            Unsatisfied::WrongSignature(method, have) => format!(
                "wrong type for method {}: have {}, want {}",
                name(method),
                cx.print_method(name(method), have),
                cx.print_method(name(method), method.signature)
            ),
            Unsatisfied::PointerReceiver(method) => {
                format!("method {} has a pointer receiver", name(method))
            }
            Unsatisfied::Ambiguous(method) => {
                format!("more than one embedded field has {}", name(method))
            }
            Unsatisfied::Field(method) => {
                format!("its {} is a field where a method is needed", name(method))
            }
            Unsatisfied::NotComparable => "its values cannot always be compared".to_owned(),
            Unsatisfied::NotStrictlyComparable => {
                "comparing its values may panic, which requires go1.20 or later".to_owned()
            }
            Unsatisfied::NeedsTilde(term) => {
                format!("the constraint lists {0}, not ~{0}", self.show(term))
            }
            Unsatisfied::NotATerm => {
                let terms = cx.type_set(interface).terms.clone().unwrap_or_default();
                match terms.len() {
                    0 => "no type can".to_owned(),
                    _ => format!(
                        "it is not within {}",
                        self.show(cx.intern(TyKind::Union(terms.into())))
                    ),
                }
            }
        };
        format!("{} does not {verb} {} ({reason})", self.show(ty), self.show(interface))
    }
}

/// `1 value`, `2 values`.
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
