//! What the index keeps of one declaration. It holds no position.

use gosift_syntax::{TokenKind, tokens};
use gosift_types::internal::{ItemKey, all_interface_conversions, member_ordinal};
use gosift_types::{
    Declaration, Decoder, Encoder, Node, Object, ObjectKind, Storable, storable_struct,
};
use rustc_hash::FxHashMap;

use super::links::{Collector, Links};
use crate::ast::{FuncDecl, NodeKind, Role, TreeNode};
use crate::index::SignatureKey;
use crate::index::part::Traits;
use crate::{Pass, Summary};

#[derive(PartialEq)]
pub(in crate::run) struct IndexSummary {
    /// The names that it declares. A type's members follow it.
    pub(super) items: Vec<Declared>,
    pub(super) unresolved: Vec<Box<str>>,
}

#[derive(PartialEq)]
pub(super) struct Declared {
    pub(super) key: ItemKey,
    /// Of a member.
    pub(super) ordinal: Option<u32>,
    pub(super) traits: Traits,
    pub(super) is_interface: bool,
    /// Of a method.
    pub(super) signature: Option<SignatureKey>,
    pub(super) method_set: Vec<(ItemKey, SignatureKey)>,
    pub(super) links: Links,
}

storable_struct!(IndexSummary { items, unresolved });
storable_struct!(Declared { key, ordinal, traits, is_interface, signature, method_set, links });

impl Storable for Traits {
    fn encode(&self, out: &mut Encoder<'_>) {
        let bits = [self.has_errors, self.is_empty, self.is_embedded, self.has_tag];
        out.put(&bits.into_iter().fold(0, |all, bit| all << 1 | u8::from(bit)));
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        let bits: u8 = input.take()?;
        let [has_errors, is_empty, is_embedded, has_tag] = [8, 4, 2, 1].map(|bit| bits & bit != 0);
        Some(Self { has_errors, is_empty, is_embedded, has_tag })
    }
}

impl Summary for IndexSummary {
    fn of<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        let (root, first) = (declaration.node(), declaration.object());
        let others = declaration.objects().filter(|&other| other != first);
        let objects = Vec::from_iter([first].into_iter().chain(others));
        let values = Vec::from_iter(root.child_nodes().filter(|it| it.role() == Role::Values));
        let is_paired = values.len() == objects.len();
        let mut conversions = Vec::from_iter(all_interface_conversions(declaration));
        conversions.sort_by_key(|conversion| conversion.value.index());
        let shared = root.child_nodes().filter(|it| !is_paired || it.role() != Role::Values);
        let shared =
            Vec::from_iter(shared.filter(|it| !matches!(it.role(), Role::Name | Role::Names)));

        let mut items = Vec::new();
        for (index, &object) in objects.iter().enumerate() {
            let mut collector = Collector::new(pass);
            let own_value = values.get(index).filter(|_| is_paired);
            for &part in shared.iter().chain(own_value) {
                collector.visit_all(part, &conversions);
            }
            collector.add_parts_of(object);
            let Some(mut item) = Declared::new(object) else { continue };
            item.traits.has_errors = declaration.has_errors();
            item.traits.is_empty = root.cast().is_some_and(is_empty);
            item.links = collector.finish();
            items.push(item);
        }
        if root.kind() == NodeKind::TypeSpec {
            let defined = root.descendants().filter_map(Node::defined_object);
            items.extend(
                defined.filter(|&it| member_ordinal(it).is_some()).filter_map(Declared::new),
            );
        }
        Self { items, unresolved: unresolved_names(declaration) }
    }
}

impl Declared {
    fn new(object: Object<'_>) -> Option<Self> {
        let named =
            object.ty().filter(|ty| object.kind() == ObjectKind::Type && ty.alias().is_none());
        let is_method = object.kind() == ObjectKind::Method;
        let (is_embedded, has_tag) = (object.is_embedded(), !object.tag().is_empty());
        Some(Self {
            key: ItemKey::of(object)?,
            ordinal: member_ordinal(object),
            traits: Traits { is_embedded, has_tag, ..Traits::default() },
            is_interface: named.is_some_and(|ty| ty.as_interface().is_some()),
            signature: is_method.then(|| SignatureKey::of_method(object)).flatten(),
            method_set: named.map(method_set).unwrap_or_default(),
            links: Links::default(),
        })
    }
}

pub(super) fn method_set(ty: gosift_types::Type<'_>) -> Vec<(ItemKey, SignatureKey)> {
    let methods = SignatureKey::of_method_set(ty).into_iter();
    methods.filter_map(|(method, key)| Some((ItemKey::of(method)?, key))).collect()
}

fn is_empty(function: FuncDecl<'_>) -> bool {
    let signature = function.child(Role::Signature);
    signature.is_some_and(|it| it.descendants().all(|node| node.kind() != NodeKind::Field))
        && function.body().is_some_and(|body| body.stmts().next().is_none())
}

/// Sorted. With a syntax error the tree may lack some words, so then they are counted in the text.
fn unresolved_names(declaration: Declaration<'_>) -> Vec<Box<str>> {
    let (root, text) = (declaration.node(), declaration.has_errors().then(|| declaration.text()));
    let mut counts = FxHashMap::<&str, isize>::default();
    if let Some(text) = &text {
        let words = tokens(text).filter(|token| token.kind() == TokenKind::Ident);
        for word in words.filter_map(|token| str::from_utf8(&text[token.span().range()]).ok()) {
            *counts.entry(word).or_default() += 1;
        }
        for name in root.descendants().filter_map(|node| node.object().and(node.identifier())) {
            *counts.entry(name).or_default() -= 1;
        }
    } else {
        let is_unknown = |node: &Node<'_>| {
            let operand = || node.previous_sibling().and_then(Node::identifier);
            node.role() == Role::Selector && node.object().is_none() && operand() != Some("C")
        };
        counts.extend(
            root.descendants().filter(is_unknown).filter_map(Node::identifier).map(|it| (it, 1)),
        );
    }
    let unknown = counts.into_iter().filter(|&(name, count)| count > 0 && name != "_");
    let mut names = Vec::from_iter(unknown.map(|(name, _)| Box::from(name)));
    names.sort_unstable();
    names
}
