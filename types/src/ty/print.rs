//! Types as Go text.

use std::fmt::Write;

use gosift_syntax::internal::with_stack;

use super::{ChanDir, Cx, Named, Signature, Ty, TyKind};
use crate::db::PackageId;

/// Inference can build a type whose text is exponentially long.
const MAX_LENGTH: usize = 2000;

/// How to name the types of other packages.
#[derive(Clone, Copy)]
pub(crate) enum Qualify {
    /// `http.Client`, and no prefix in the context's own package.
    ByName,
    /// `net/http.Client`, everywhere.
    ByPath,
}

impl Cx<'_> {
    pub(crate) fn print(&self, ty: Ty, qualify: Qualify) -> String {
        let mut printer = Printer { cx: self, qualify, out: String::new() };
        printer.ty(ty);
        printer.out
    }

    /// A method as in an interface: `Name(int) error`.
    pub(crate) fn print_method(&self, name: &str, signature: Ty) -> String {
        format!("{name}{}", self.print(signature, Qualify::ByName).trim_start_matches("func"))
    }
}

struct Printer<'a> {
    cx: &'a Cx<'a>,
    qualify: Qualify,
    out: String,
}

impl Printer<'_> {
    fn put(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn prefixed(&mut self, prefix: &str, ty: Ty) {
        self.put(prefix);
        self.ty(ty);
    }

    fn joined<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut each: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            self.put(if index > 0 { separator } else { "" });
            if self.out.len() > MAX_LENGTH {
                return self.put("…");
            }
            each(self, item);
        }
    }

    fn ty(&mut self, ty: Ty) {
        if self.out.len() > MAX_LENGTH { self.put("…") } else { with_stack(|| self.ty_here(ty)) }
    }

    fn ty_here(&mut self, ty: Ty) {
        let cx = self.cx;
        match cx.kind(ty) {
            TyKind::Invalid => self.put("invalid type"),
            TyKind::Basic(basic) => self.put(basic.name()),
            TyKind::BasicAlias(_) => self.put(if ty == Ty::BYTE { "byte" } else { "rune" }),
            TyKind::Named(named) | TyKind::Alias(named, _) => self.named(named),
            TyKind::Param(param) => self.put(cx.text(param.name)),
            TyKind::Infer(_) => self.put("_"),
            TyKind::Pointer(base) => self.prefixed("*", *base),
            TyKind::Slice(element) => self.prefixed("[]", *element),
            TyKind::Array(length, element) => self.prefixed(&format!("[{length}]"), *element),
            TyKind::Map(key, element) => {
                self.prefixed("map[", *key);
                self.prefixed("]", *element);
            }
            TyKind::Chan(ChanDir::Both, element)
                if matches!(cx.kind(*element), TyKind::Chan(ChanDir::Receive, _)) =>
            {
                self.prefixed("chan (", *element);
                self.put(")");
            }
            TyKind::Chan(ChanDir::Both, element) => self.prefixed("chan ", *element),
            TyKind::Chan(ChanDir::Send, element) => self.prefixed("chan<- ", *element),
            TyKind::Chan(ChanDir::Receive, element) => self.prefixed("<-chan ", *element),
            TyKind::Func(signature) => {
                self.put("func");
                self.signature(signature);
            }
            TyKind::Struct(fields) => {
                self.put("struct{");
                self.joined(fields, "; ", |p, field| {
                    if !field.embedded {
                        let _ = write!(p.out, "{} ", cx.text(field.id.name));
                    }
                    p.ty(field.ty);
                    if !field.tag.is_empty() {
                        let _ = write!(p.out, " {:?}", String::from_utf8_lossy(&field.tag));
                    }
                });
                self.put("}");
            }
            TyKind::Interface(interface) if interface.implicit => {
                self.joined(&interface.embeds, "; ", |p, &embed| p.ty(embed))
            }
            TyKind::Interface(interface) => {
                self.put("interface{");
                let methods =
                    interface.methods.iter().map(|method| (Some(method.id.name), method.signature));
                self.joined(
                    methods.chain(interface.embeds.iter().map(|&embed| (None, embed))),
                    "; ",
                    |p, element| match (element.0, cx.kind(element.1)) {
                        (Some(name), TyKind::Func(signature)) => {
                            p.put(cx.text(name));
                            p.signature(signature);
                        }
                        _ => p.ty(element.1),
                    },
                );
                self.put("}");
            }
            TyKind::Union(terms) => self.joined(terms, " | ", |p, term| {
                p.prefixed(if term.tilde { "~" } else { "" }, term.ty)
            }),
            TyKind::Tuple(parts) => self.list("(", parts, ")"),
        }
    }

    fn list(&mut self, open: &str, types: &[Ty], close: &str) {
        self.put(open);
        self.joined(types, ", ", |p, &ty| p.ty(ty));
        self.put(close);
    }

    fn named(&mut self, named: &Named) {
        let cx = self.cx;
        let package = named.site.unit.package(cx.store);
        let qualifier = match self.qualify {
            _ if package == PackageId::UNIVERSE => None,
            Qualify::ByName if package == cx.package => None,
            Qualify::ByName => Some(cx.text(package.name(cx.db))),
            Qualify::ByPath => Some(package.path(cx.store)),
        };
        if let Some(qualifier) = qualifier {
            let _ = write!(self.out, "{qualifier}.");
        }
        self.put(cx.text(named.name));
        if named.args != Ty::EMPTY {
            self.list("[", cx.list(named.args), "]");
        }
    }

    fn signature(&mut self, signature: &Signature) {
        let cx = self.cx;
        if signature.type_params != Ty::EMPTY {
            self.put("[");
            self.joined(
                cx.list(signature.type_params).iter().zip(cx.list(signature.constraints)),
                ", ",
                |p, (&param, &constraint)| {
                    p.ty(param);
                    p.prefixed(" ", constraint);
                },
            );
            self.put("]");
        }
        let params = cx.list(signature.params);
        self.put("(");
        self.joined(params.iter().enumerate(), ", ", |p, (index, &ty)| match cx.kind(ty) {
            TyKind::Slice(element) if signature.variadic && index + 1 == params.len() => {
                p.prefixed("...", *element)
            }
            _ => p.ty(ty),
        });
        self.put(")");
        match cx.list(signature.results) {
            [] => {}
            [only] => self.prefixed(" ", *only),
            results => self.list(" (", results, ")"),
        }
    }
}
