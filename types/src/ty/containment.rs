//! Which declared types a type holds by value. One that holds itself has no finite size.

use gosift_syntax::internal::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cx, Site, Ty, TyKind};

/// What a declared type holds by value, whatever its type arguments.
#[derive(Clone, Default)]
struct Contents {
    /// Those of the same package; no other can lead back.
    types: Vec<Site>,
    /// The indices of its own type parameters.
    params: Vec<u32>,
}

pub(crate) struct Containment<'a> {
    cx: &'a Cx<'a>,
    contents: FxHashMap<Site, Contents>,
}

impl<'a> Containment<'a> {
    pub(crate) fn new(cx: &'a Cx<'a>) -> Self {
        Self { cx, contents: FxHashMap::default() }
    }

    /// The types of this package that the one declared at `site` holds directly.
    pub(crate) fn held_by(&mut self, site: Site) -> Vec<Site> {
        self.of(site).types
    }

    fn of(&mut self, site: Site) -> Contents {
        if let Some(known) = self.contents.get(&site) {
            return known.clone();
        }
        self.contents.insert(site, Contents::default());
        let cx = self.cx;
        let mut contents = Contents::default();
        let (mut pending, mut seen) = (vec![cx.def(site).ty], FxHashSet::<Ty>::default());
        while let Some(ty) = pending.pop() {
            match cx.kind(cx.unalias(ty)) {
                _ if ty.as_basic().is_some() || !seen.insert(ty) => {}
                TyKind::Array(_, element) => pending.push(*element),
                TyKind::Struct(fields) => pending.extend(fields.iter().rev().map(|field| field.ty)),
                TyKind::Interface(interface) => pending.extend(&interface.embeds),
                TyKind::Union(terms) => pending.extend(terms.iter().map(|term| term.ty)),
                TyKind::Param(param) if param.owner == site => contents.params.push(param.index),
                TyKind::Named(named) => {
                    if named.site.unit.package(cx.store) == cx.package {
                        contents.types.push(named.site);
                    }
                    if named.args != Ty::EMPTY {
                        let held = with_stack(|| self.of(named.site)).params;
                        pending.extend(
                            held.iter()
                                .filter_map(|&index| cx.list(named.args).get(index as usize)),
                        );
                    }
                }
                _ => {}
            }
        }
        self.contents.insert(site, contents.clone());
        contents
    }
}
