//! Finding what some code uses, and how.

use gosift_types::internal::{ItemKey, is_local_type, receiver_arguments};
use gosift_types::{
    Basic, InterfaceConversion, Node, Object, ObjectKind, Type, TypeKind, storable_struct,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::generics::ArgumentUses;
use crate::Pass;
use crate::ast::{CallExpr, CompositeLit, NodeKind, Role, Shape, TreeNode};
use crate::index::part::LinkKinds;
use crate::index::{LinkKind, SignatureKey};

/// Invalid code can ask for endlessly many instances.
const MAX_INSTANCES: usize = 10_000;

/// Each list is in the order of first use, which is the same in every process.
#[derive(Default, PartialEq)]
pub(super) struct Links {
    pub(super) targets: Vec<(ItemKey, u8)>,
    /// The signatures of the interfaces' methods among them.
    pub(super) abstract_methods: Vec<(ItemKey, SignatureKey)>,
    pub(super) values: Vec<(ItemKey, SignatureKey)>,
    pub(super) value_calls: Vec<SignatureKey>,
}

storable_struct!(Links { targets, abstract_methods, values, value_calls });

pub(super) struct Collector<'p, 'a> {
    pass: &'p Pass<'a>,
    links: Links,
    positions: FxHashMap<ItemKey, usize>,
    values: FxHashSet<(Option<ItemKey>, SignatureKey)>,
    walked: FxHashSet<(Type<'a>, LinkKind)>,
    required: FxHashSet<(Type<'a>, Type<'a>)>,
    instances: FxHashSet<(Object<'a>, Vec<Type<'a>>)>,
    /// What the code does with its own type parameters.
    pub(super) own_uses: ArgumentUses,
}

impl<'p, 'a> Collector<'p, 'a> {
    pub(super) fn new(pass: &'p Pass<'a>) -> Self {
        Self {
            pass,
            links: Links::default(),
            positions: FxHashMap::default(),
            values: FxHashSet::default(),
            walked: FxHashSet::default(),
            required: FxHashSet::default(),
            instances: FxHashSet::default(),
            own_uses: ArgumentUses::default(),
        }
    }

    pub(super) fn finish(self) -> Links {
        self.links
    }

    fn link(&mut self, object: Object<'a>, kind: LinkKind) {
        let Some(key) = ItemKey::of(object) else { return };
        let at = *self.positions.entry(key).or_insert_with(|| {
            let signature = object.is_abstract().then(|| SignatureKey::of_method(object));
            self.links.abstract_methods.extend(signature.flatten().map(|it| (key, it)));
            self.links.targets.push((key, 0));
            self.links.targets.len() - 1
        });
        let mut kinds = LinkKinds(self.links.targets[at].1);
        kinds.add(kind);
        self.links.targets[at].1 = kinds.0;
    }

    /// `conversions` are those of the whole declaration, in the order of their nodes.
    pub(super) fn visit_all(&mut self, root: Node<'a>, conversions: &[InterfaceConversion<'a>]) {
        for node in root.descendants() {
            match Shape::of(node) {
                Shape::Ident(_) => self.visit_name(node),
                Shape::CallExpr(call) => self.visit_call(call),
                Shape::CompositeLit(literal) => self.visit_literal(literal),
                _ => {}
            }
        }
        let start = conversions.partition_point(|it| it.value.index() < root.index());
        for conversion in conversions[start..].iter().take_while(|it| root.contains(it.value)) {
            self.require_methods(conversion.from, conversion.to);
            if conversion.from.as_interface().is_none() && !is_assertion(conversion.value) {
                self.link_types(conversion.from, LinkKind::Conversion);
            }
        }
    }

    fn visit_name(&mut self, name: Node<'a>) {
        let Some(object) = name.used_object() else { return };
        self.link(object, LinkKind::Mention);
        let arguments = name.instance().map(|instance| instance.args).unwrap_or_default();
        if !arguments.is_empty() {
            self.require_constraints(object, &arguments);
        }
        if !object.is_function() {
            return;
        }
        let whole = whole_name(name);
        if whole.role() == Role::Fun {
            self.link(object, LinkKind::Call);
        } else {
            self.link(object, LinkKind::Value);
            self.add_value(ItemKey::of(object), whole);
        }
        let operand = name.previous_sibling().filter(|_| name.role() == Role::Selector);
        if operand.and_then(Node::ty).is_some_and(Type::is_type_param) {
            self.own_uses.add_call(object);
        }
        self.follow_instances(object, [receiver_arguments(object), arguments].concat());
    }

    /// Notes the type of a function value: one that `function` is taken as, or else one that is called.
    fn add_value(&mut self, function: Option<ItemKey>, value: Node<'a>) {
        let Some(signature) = value.ty().and_then(Type::core).and_then(Type::as_signature) else {
            return;
        };
        let key = SignatureKey::of_function(signature);
        match function {
            _ if !self.values.insert((function, key)) => {}
            Some(function) => self.links.values.push((function, key)),
            None => self.links.value_calls.push(key),
        }
    }

    fn visit_call(&mut self, call: CallExpr<'a>) {
        let callee = call.fun().unparen();
        if callee.is_type() {
            if let Some((from, to)) = call.args().next().and_then(Node::ty).zip(callee.ty()) {
                self.visit_conversion(from, to);
            }
        } else if callee.kind() != NodeKind::FuncLit
            && !call.callee().is_some_and(Object::is_function)
        {
            self.add_value(None, callee);
        }
    }

    /// A conversion between structs, or through `unsafe.Pointer`, relies on all their fields.
    fn visit_conversion(&mut self, from: Type<'a>, to: Type<'a>) {
        let base = |ty: Type<'a>| ty.pointee().unwrap_or(ty);
        let has_layout = |ty: Type<'a>| {
            base(ty).as_struct().is_some() || ty.as_basic() == Some(Basic::UnsafePointer)
        };
        if from != to && has_layout(from) && has_layout(to) {
            self.require_fields(base(from));
            self.require_fields(base(to));
        }
    }

    fn visit_literal(&mut self, literal: CompositeLit<'a>) {
        let lacks_keys =
            literal.elements().next().is_some_and(|it| it.kind() != NodeKind::KeyValueExpr);
        if let Some(ty) = literal.node().ty().filter(|_| lacks_keys) {
            self.require_fields(ty.pointee().unwrap_or(ty));
        }
    }

    fn require_fields(&mut self, ty: Type<'a>) {
        if let Some(fields) = ty.as_struct()
            && self.required.insert((ty, ty))
        {
            fields.fields().for_each(|field| self.link(field, LinkKind::Need));
        }
    }

    fn require_methods(&mut self, ty: Type<'a>, interface: Type<'a>) {
        let Some(wanted) = interface.as_interface().filter(|it| it.methods().len() > 0) else {
            return;
        };
        if self.required.insert((ty, interface)) {
            for method in wanted.methods().filter_map(|method| ty.method_like(method)) {
                self.link(method, LinkKind::Need);
            }
        }
    }

    fn require_constraints(&mut self, generic: Object<'a>, arguments: &[Type<'a>]) {
        let parameters = match generic.ty().map(Type::kind) {
            Some(TypeKind::Func(signature)) => Vec::from_iter(signature.type_params()),
            Some(TypeKind::Named(named)) => Vec::from_iter(named.type_params()),
            _ => return,
        };
        for (parameter, &argument) in parameters.into_iter().zip(arguments) {
            if let TypeKind::Param(parameter) = parameter.kind() {
                self.require_methods(argument, parameter.constraint());
            }
        }
    }

    /// Takes over what a generic function does with these type arguments, and so on for the
    /// methods of theirs that it calls.
    fn follow_instances(&mut self, function: Object<'a>, arguments: Vec<Type<'a>>) {
        let mut pending = vec![(function, arguments)];
        while let Some((function, mut arguments)) = pending.pop() {
            arguments.retain(|argument| !matches!(argument.kind(), TypeKind::Basic(_)));
            if arguments.is_empty()
                || self.instances.len() > MAX_INSTANCES
                || !self.instances.insert((function, arguments.clone()))
            {
                continue;
            }
            let Some(uses) = self.pass.fact::<ArgumentUses>(function) else { continue };
            for argument in arguments {
                if uses.converts && argument.as_interface().is_none() {
                    self.link_types(argument, LinkKind::Conversion);
                }
                for method in uses.called_methods_of(argument) {
                    if argument.is_type_param() {
                        self.own_uses.add_call(method);
                    }
                    self.link(method, LinkKind::InstanceCall);
                    pending.push((method, receiver_arguments(method)));
                }
            }
        }
    }

    /// Links the types that reflection finds in a declared type, or in a variable's or function's.
    pub(super) fn add_parts_of(&mut self, object: Object<'a>) {
        let Some(ty) = object.ty() else { return };
        let is_defined = object.kind() == ObjectKind::Type && ty.alias().is_none();
        self.link_types(if is_defined { ty.underlying() } else { ty }, LinkKind::Part);
    }

    /// Links the package-level types in `ty`. Their own declarations tell what lies inside them.
    fn link_types(&mut self, ty: Type<'a>, kind: LinkKind) {
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            let shape = ty.kind();
            if matches!(shape, TypeKind::Basic(_)) || !self.walked.insert((ty, kind)) {
                continue;
            }
            match shape {
                TypeKind::Named(named) if is_local_type(named) => pending.push(ty.underlying()),
                TypeKind::Named(named) => {
                    if let Some(object) = named.object() {
                        self.link(object, kind);
                    }
                    pending.extend(named.type_args());
                }
                TypeKind::Param(_) => self.own_uses.converts |= kind == LinkKind::Conversion,
                TypeKind::Pointer(part)
                | TypeKind::Slice(part)
                | TypeKind::Array(_, part)
                | TypeKind::Chan(_, part) => pending.push(part),
                TypeKind::Map(key, element) => pending.extend([key, element]),
                TypeKind::Func(signature) => {
                    pending.extend(signature.params().chain(signature.results()).map(|it| it.ty));
                }
                TypeKind::Struct(fields) => pending.extend(fields.fields().filter_map(Object::ty)),
                TypeKind::Interface(interface) => {
                    let exported = interface.methods().filter(|method| method.is_exported());
                    pending.extend(exported.filter_map(Object::ty));
                }
                _ => {}
            }
        }
    }
}

/// A function's name with its qualifier or receiver, its type arguments and any parentheses.
pub(crate) fn whole_name(name: Node<'_>) -> Node<'_> {
    let mut whole = name;
    for outer in name.ancestors() {
        match (outer.kind(), whole.role()) {
            (NodeKind::SelectorExpr, Role::Selector)
            | (NodeKind::IndexExpr | NodeKind::ParenExpr, Role::Operand) => whole = outer,
            _ => break,
        }
    }
    whole
}

/// Whether a value is only given to a blank, as in `var _ io.Reader = (*File)(nil)`.
fn is_assertion(value: Node<'_>) -> bool {
    let Some(spec) = value.parent().filter(|parent| parent.kind() == NodeKind::VarSpec) else {
        return false;
    };
    spec.child_nodes().filter(|it| it.role() == Role::Names).all(|it| it.identifier() == Some("_"))
}
