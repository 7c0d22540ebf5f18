//! Which types implement which interfaces.
//!
//! Methods match by name and signature. A type parameter matches any type, and the terms of a
//! constraint are not looked at, so with generics the answers are those that may hold.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Address, Joined};
use super::{Item, Program, SignatureKey};

impl Joined {
    /// The types and interfaces that have a method with the outline of `key`, and the methods with
    /// it that [stand alone](Item::stands_alone).
    fn with_method(&self, key: SignatureKey) -> impl Iterator<Item = Item<'_>> {
        let table = self.by_method.get_or_init(|| {
            let (mut table, mut seen) =
                (FxHashMap::<_, Vec<Address>>::default(), FxHashSet::default());
            for address in self.addresses() {
                let item = self.item(address);
                let alone = item.entry().signature.filter(|_| item.stands_alone());
                let has_methods = alone.is_some() || !item.entry().method_set.is_empty();
                if has_methods && seen.insert(item.id()) {
                    for key in item.method_keys().into_iter().chain(alone) {
                        table.entry(key.outline).or_default().push(item.address);
                    }
                }
            }
            table
        });
        let types = table.get(&key.outline).into_iter().flatten();
        types.map(|&address| Item { program: self, address })
    }

    fn implementing(&self, wanted: &[SignatureKey]) -> Vec<Item<'_>> {
        let rarest = wanted.iter().min_by_key(|&&key| self.with_method(key).size_hint().0);
        let types = rarest.into_iter().flat_map(|&key| self.with_method(key));
        types.filter(|ty| SignatureKey::covers(&ty.method_keys(), wanted)).collect()
    }

    fn implemented_by(&self, own: &[SignatureKey]) -> Vec<Item<'_>> {
        let mut seen = FxHashSet::default();
        let types = own.iter().flat_map(|&key| self.with_method(key));
        let interfaces = types.filter(|ty| ty.is_interface() && seen.insert(*ty));
        interfaces.filter(|ty| SignatureKey::covers(own, &ty.method_keys())).collect()
    }
}

impl Program {
    /// The types, interfaces included, that have all these methods.
    pub(crate) fn implementing(&self, wanted: &[SignatureKey]) -> Vec<Item<'_>> {
        self.0.implementing(wanted)
    }

    /// The interfaces that have no others than these methods.
    pub(crate) fn implemented_by(&self, own: &[SignatureKey]) -> Vec<Item<'_>> {
        self.0.implemented_by(own)
    }
}

impl<'p> Item<'p> {
    /// Whether it is an interface type that is declared, or of which a method is mentioned.
    pub fn is_interface(self) -> bool {
        self.entry().is_interface
    }

    /// The methods of a declared type or of its pointer, promoted ones included, sorted by name.
    pub fn method_set(self) -> impl Iterator<Item = Self> {
        self.entry().method_set.iter().map(move |&at| self.beside(at))
    }

    /// Whether it is a method of an interface that has no name at package level.
    fn stands_alone(self) -> bool {
        self.is_abstract() && self.entry().interface.is_none()
    }

    fn method_keys(self) -> Vec<SignatureKey> {
        let entries = &self.part().entries;
        self.entry().method_set.iter().filter_map(|&at| entries[at as usize].signature).collect()
    }

    /// The method of its set that matches `key`.
    pub(crate) fn method_for(self, key: SignatureKey) -> Option<Self> {
        let entries = &self.part().entries;
        let is_it = |&&at: &&u32| entries[at as usize].signature.is_some_and(|it| it.matches(key));
        self.entry().method_set.iter().find(is_it).map(|&at| self.beside(at))
    }

    /// Whether two methods have one name and may have one signature, so that a call of an
    /// interface's could run the other. It is known for declared methods and those of interfaces.
    pub fn is_method_like(self, other: Self) -> bool {
        self.entry().signature.zip(other.entry().signature).is_some_and(|(a, b)| a.matches(b))
    }

    /// For an interface with methods, the declared types other than interfaces that implement it,
    /// or whose pointers do. For one of its methods, the methods that those types have for it.
    pub fn implementations(self) -> Vec<Self> {
        let Some(key) = self.entry().signature.filter(|_| self.is_abstract()) else {
            let wanted = if self.is_interface() { self.method_keys() } else { Vec::new() };
            let mut types = self.program.implementing(&wanted);
            types.retain(|ty| !ty.is_interface());
            return types;
        };
        let wanted = self.entry().interface.map_or(vec![key], |at| self.beside(at).method_keys());
        let types = self.program.implementing(&wanted).into_iter();
        let methods = types.filter(|ty| !ty.is_interface()).filter_map(|ty| ty.method_for(key));
        distinct(methods.filter(|method| !method.is_abstract()))
    }

    /// For a declared type, the other interfaces that it or its pointer implements. For a declared
    /// method, the methods of interfaces through which it can be called.
    ///
    /// An interface of a package that is not indexed counts only if one of its methods is mentioned.
    pub fn interfaces(self) -> Vec<Self> {
        let Some(key) = self.entry().signature else {
            let mut interfaces = self.program.implemented_by(&self.method_keys());
            interfaces.retain(|&other| other != self);
            return interfaces;
        };
        let owners = self.program.with_method(key).filter(|ty| ty.method_for(key) == Some(self));
        let interfaces = owners.flat_map(|ty| self.program.implemented_by(&ty.method_keys()));
        let listed = interfaces.filter_map(|interface| interface.method_for(key));
        let stands_alone = |other: &Self| other.stands_alone() && other.is_method_like(self);
        let unlisted = self.program.with_method(key).filter(stands_alone);
        distinct(listed.chain(unlisted).filter(|&other| other != self))
    }
}

fn distinct<'p>(items: impl Iterator<Item = Item<'p>>) -> Vec<Item<'p>> {
    let mut seen = FxHashSet::default();
    items.filter(|&item| seen.insert(item)).collect()
}
