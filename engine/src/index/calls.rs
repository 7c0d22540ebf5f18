//! The call graph. A dynamic call leads to all that its types allow.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Address, Joined};
use super::{Item, LinkKind, SignatureKey};

/// How a function comes to be called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CallKind {
    /// By its name.
    Static,
    /// Through a method of an interface or a type parameter that it [implements](Item::implementations).
    Interface,
    /// Through a function value: it is taken as a value of the called type somewhere.
    Value,
    /// By generic code, to which the caller gives its receiver as a type argument.
    Instance,
}

/// An edge of the call graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Call<'p> {
    /// The other end. A caller may be a variable, whose initializer makes the call.
    pub function: Item<'p>,
    /// How the call is made.
    pub kind: CallKind,
}

impl Joined {
    /// The functions and methods that are taken as values of a type that matches `key`.
    fn values_like(&self, key: SignatureKey) -> impl Iterator<Item = Item<'_>> {
        let table = self.values.get_or_init(|| {
            let (mut table, mut seen) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
            for (key, function) in self.all_values().filter(|&value| seen.insert(value)) {
                table.entry(key.outline).or_default().push((key, function.address));
            }
            table
        });
        let values = table.get(&key.outline).into_iter().flatten();
        let matching = values.filter(move |(own, _)| own.matches(key));
        matching.map(|&(_, address)| Item { program: self, address })
    }

    fn declared(&self) -> impl Iterator<Item = Item<'_>> {
        self.parts.iter().zip(0..).flat_map(move |(own, part)| {
            let declared = own.declared.iter();
            declared.map(move |&entry| Item { program: self, address: Address { part, entry } })
        })
    }

    fn all_values(&self) -> impl Iterator<Item = (SignatureKey, Item<'_>)> {
        self.declared().flat_map(|user| {
            let values = user.definition().into_iter().flat_map(|it| &it.values);
            values.map(move |&(at, key)| (key, user.beside(at)))
        })
    }
}

impl<'p> Item<'p> {
    /// What its declaration may call. A call through an interface leads to the interface's method
    /// too, which stands for the implementations that are not in the index.
    pub fn callees(self) -> Vec<Call<'p>> {
        let mut calls = Calls::default();
        for link in self.links() {
            let function = link.item();
            if link.is(LinkKind::Call) {
                let kind =
                    if function.is_abstract() { CallKind::Interface } else { CallKind::Static };
                calls.add_with_implementations(function, kind);
            }
            if link.is(LinkKind::InstanceCall) {
                calls.add_with_implementations(function, CallKind::Instance);
            }
        }
        for &key in self.definition().into_iter().flat_map(|it| &it.value_calls) {
            for function in self.program.values_like(key) {
                calls.add_with_implementations(function, CallKind::Value);
            }
        }
        calls.list
    }

    /// The declarations that may call a function or method.
    pub fn callers(self) -> Vec<Call<'p>> {
        let mut calls = Calls::default();
        let mut names = vec![self];
        if !self.is_abstract() {
            names.extend(self.interfaces());
        }
        for &name in &names {
            let by_name = if name.is_abstract() { CallKind::Interface } else { CallKind::Static };
            for user in name.users() {
                if user.is(LinkKind::Call) {
                    calls.add(user.item(), by_name);
                }
                if user.is(LinkKind::InstanceCall) {
                    calls.add(user.item(), CallKind::Instance);
                }
            }
        }
        let values = self.program.all_values().filter(|(_, function)| names.contains(function));
        let types = FxHashSet::from_iter(values.map(|(key, _)| key));
        for user in self.program.declared().filter(|_| !types.is_empty()) {
            let mut called = user.definition().into_iter().flat_map(|it| &it.value_calls);
            if called.any(|&key| types.iter().any(|own| own.matches(key))) {
                calls.add(user, CallKind::Value);
            }
        }
        calls.list
    }
}

#[derive(Default)]
struct Calls<'p> {
    list: Vec<Call<'p>>,
    seen: FxHashSet<Call<'p>>,
}

impl<'p> Calls<'p> {
    fn add(&mut self, function: Item<'p>, kind: CallKind) {
        let call = Call { function, kind };
        if self.seen.insert(call) {
            self.list.push(call);
        }
    }

    fn add_with_implementations(&mut self, function: Item<'p>, kind: CallKind) {
        self.add(function, kind);
        for method in function.implementations() {
            self.add(method, kind);
        }
    }
}
