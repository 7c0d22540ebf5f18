//! What the names in a rule mean while it is compiled: its packages, holes and flags.

use gosift_engine::prelude::*;

use crate::error::{PatternError, Result, suggestion};
use crate::snippet::{Hole, Tree};
use crate::stdlib;

const MAX_HOLES: usize = 64;

/// The number of a hole within its pattern.
pub(crate) type Slot = usize;

/// The slot of `$$`, the whole match.
pub(crate) const WHOLE: Slot = 0;

/// What a hole holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Holds {
    Node,
    List,
    /// It is bound by a condition on a type.
    Type,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FlagKind {
    Bool,
    Int,
    Text,
}

/// A package, as a rule names it.
#[derive(Clone, Debug)]
pub(crate) struct Qualifier {
    pub(crate) name: String,
    /// `None` in a search that does not say: any package or variable of that name will do.
    pub(crate) path: Option<String>,
    pub(crate) is_standard: bool,
}

impl Qualifier {
    pub(crate) fn new(name: &str, path: Option<&str>) -> Self {
        let is_standard = path.is_some_and(stdlib::has_package);
        Self { name: name.to_owned(), path: path.map(str::to_owned), is_standard }
    }

    pub(crate) fn of_path(path: &str) -> Self {
        Self::new(stdlib::last_element(path), Some(path))
    }

    /// The package-level object that an identifier or a selector names, if it is of this package.
    pub(crate) fn member_at<'a>(&self, node: Node<'a>) -> Option<Object<'a>> {
        let selector = node.cast::<SelectorExpr>();
        let object = selector.map_or(node, |selector| *selector.selector()).used_object()?;
        let is_own = match (&self.path, object.package()) {
            (Some(path), Some(package)) => object.is_package_level() && package.path() == path,
            // The universe has no package either, but its names are not exported.
            (Some(path), None) => {
                let is_predeclared =
                    matches!(object.kind(), ObjectKind::Builtin | ObjectKind::Type);
                path == "unsafe" && is_predeclared && object.is_exported()
            }
            (None, package) => {
                selector.is_some_and(|one| one.operand().identifier() == Some(&self.name))
                    || object.is_package_level()
                        && package.is_some_and(|package| package.name() == self.name)
            }
        };
        is_own.then_some(object)
    }

    /// Whether `ty` is this package's defined type `name`, or an instance of it.
    pub(crate) fn names_type(&self, name: &str, ty: Type<'_>) -> bool {
        match &self.path {
            Some(path) => ty.is_named(path, name),
            None => ty.as_named().is_some_and(|named| {
                named.name() == name && named.package().is_some_and(|own| own.name() == self.name)
            }),
        }
    }
}

/// A name in a package outside the standard library. Only an analysis can tell whether it exists.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ForeignName {
    pub(crate) path: String,
    pub(crate) name: String,
    pub(crate) line: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Scope {
    pub(crate) imports: Vec<Qualifier>,
    /// An unknown qualifier is no mistake.
    pub(crate) is_search: bool,
    /// The least version of Go that the rule is for.
    pub(crate) go: u16,
    /// The package of capitalised names that have no qualifier.
    pub(crate) home: Option<String>,
    pub(crate) flags: Vec<(String, FlagKind)>,
    /// The names that the rule's own code declares.
    pub(crate) declared: Vec<String>,
    pub(crate) holes: Vec<(String, Holds)>,
    /// A bit for each hole that is certain to have a value by now.
    pub(crate) bound: u64,
    pub(crate) foreign_names: Vec<ForeignName>,
}

impl Scope {
    /// `spec` is an import path, or a name and a path.
    pub(crate) fn import(&mut self, spec: &str) -> Result<()> {
        let error = |message| Err(PatternError::new(1, message));
        let (name, path) = match *Vec::from_iter(spec.split_whitespace()) {
            [path] => (stdlib::last_element(path), path),
            [name, path] => (name, path),
            _ => return error(format!("{spec:?} is not \"path\" or \"name path\"")),
        };
        if !path.chars().all(|c| c.is_alphanumeric() || "/.-_~+".contains(c)) {
            return error(format!("{path} is not an import path"));
        }
        if !is_identifier(name) {
            return error(format!("give the package a name, as in \"name {path}\""));
        }
        // A module's path need not have a dot, so only a near miss is taken for a mistake.
        if stdlib::looks_standard(path) && !stdlib::has_package(path) {
            let same_name = stdlib::paths_named(stdlib::last_element(path)).iter();
            let mut near = same_name.filter(|own| strsim::osa_distance(own, path) <= 1);
            if let Some(near) = near.next() {
                return error(format!("there is no package {path}; did you mean {near}?"));
            }
        }
        self.imports.retain(|earlier| earlier.name != name);
        self.imports.push(Qualifier::new(name, Some(path)));
        Ok(())
    }

    pub(crate) fn declare_names_of(&mut self, trees: &[Tree]) {
        let mut names = Vec::new();
        trees.iter().for_each(|tree| tree.declared_names(&mut names));
        self.declared.extend(names.into_iter().map(str::to_owned));
    }

    /// The package in front of the dot, if `tree` is a selector that starts with one.
    pub(crate) fn qualifier(&mut self, tree: &Tree) -> Result<Option<Qualifier>> {
        let operand = tree.child(Role::Operand).filter(|_| tree.kind == NodeKind::SelectorExpr);
        let Some(name) = operand.and_then(Tree::name) else { return Ok(None) };
        if self.declared.iter().any(|own| own == name) || stdlib::predeclared_in(name).is_some() {
            return Ok(None);
        }
        let qualifier = self.package_named(name).map_err(|message| tree.error(message))?;
        if let (Some(path), Some(member)) = (&qualifier.path, tree.part(Role::Selector)?.name()) {
            self.check_member(path, member, tree)?;
            if !qualifier.is_standard {
                let (path, name) = (path.clone(), member.to_owned());
                self.foreign_names.push(ForeignName { path, name, line: tree.line });
            }
        }
        Ok(Some(qualifier))
    }

    pub(crate) fn package_named(&self, name: &str) -> Result<Qualifier, String> {
        if let Some(import) = self.imports.iter().find(|import| import.name == name) {
            return Ok(import.clone());
        }
        let path = match stdlib::paths_named(name) {
            [path] => Some(*path),
            _ if self.is_search => None,
            [] => {
                let imported = self.imports.iter().map(|import| &*import.name);
                let known =
                    Vec::from_iter(imported.chain(stdlib::package_names().map(|it| it as &str)));
                return Err(format!(
                    "{name} is not a package that the rule knows: add its path to `imports`, or \
                     write ${name} for a variable{}",
                    suggestion(name, known)
                ));
            }
            paths => {
                let paths = paths.join(" or ");
                return Err(format!("{name} could be {paths}: put one of them in `imports`"));
            }
        };
        Ok(Qualifier::new(name, path))
    }

    /// `owner` is a package's path, or `path.Type`.
    pub(crate) fn check_member(&self, owner: &str, member: &str, at: &Tree) -> Result<()> {
        let names = || stdlib::members(owner).into_iter().flatten().map(|(name, _)| name);
        let is_beyond_table = self.go > stdlib::release() || names().next().is_none();
        if is_beyond_table || names().any(|name| name == member) {
            return Ok(());
        }
        Err(at.error(format!("{owner} has no {member}{}", suggestion(member, names()))))
    }

    /// Gives `name` a slot unless it has one, and takes it to be bound from here on.
    pub(crate) fn bind(&mut self, name: &str, holds: Holds, at: &Tree) -> Result<Slot> {
        let slot = self.holes.iter().position(|(own, _)| own == name).unwrap_or(self.holes.len());
        match self.holes.get(slot) {
            None if slot == MAX_HOLES => {
                return Err(
                    at.error(format!("there are more holes than the limit of {}", MAX_HOLES - 1))
                );
            }
            None => self.holes.push((name.to_owned(), holds)),
            Some(&(_, earlier)) if earlier != holds => {
                let [earlier, now] = [earlier, holds].map(describe);
                return Err(at.error(format!("${name} is {now} here, but {earlier} before")));
            }
            Some(_) => {}
        }
        self.bound |= 1 << slot;
        Ok(slot)
    }

    pub(crate) fn bound_hole(&self, name: &str) -> Option<(Slot, Holds)> {
        let slot = self.holes.iter().position(|(own, _)| own == name)?;
        (self.bound & (1 << slot) != 0).then_some((slot, self.holes[slot].1))
    }

    /// A hole whose value is wanted.
    pub(crate) fn read(&self, name: &str) -> Result<(Slot, Holds), String> {
        self.bound_hole(name).ok_or_else(|| {
            let names = self.holes.iter().skip(1).map(|(own, _)| &**own);
            match name {
                "_" => "$_ holds nothing; give the hole a name".to_owned(),
                _ if names.clone().any(|own| own == name) => {
                    format!("${name} may have no value here, since it is bound under ! or ||")
                }
                _ => format!("the pattern has no hole ${name}{}", suggestion(name, names)),
            }
        })
    }

    /// An argument that must be a hole with code in it.
    pub(crate) fn read_code(&self, tree: &Tree) -> Result<(Slot, Holds)> {
        let Some(Hole::One(name) | Hole::Many(name)) = tree.hole() else {
            return Err(tree.error("expected a hole"));
        };
        match self.read(name).map_err(|message| tree.error(message))? {
            (_, Holds::Type) => Err(tree.error(format!("${name} is a type, not code"))),
            found => Ok(found),
        }
    }

    /// An argument that must be a hole with one node in it.
    pub(crate) fn read_node(&self, tree: &Tree) -> Result<Slot> {
        match self.read_code(tree)? {
            (slot, Holds::Node) => Ok(slot),
            _ => Err(tree.error(format!("{} is a list; use all() or any() on it", tree.text))),
        }
    }
}

fn describe(holds: Holds) -> &'static str {
    match holds {
        Holds::Node => "one piece of code",
        Holds::List => "a list",
        Holds::Type => "a type",
    }
}

pub(crate) fn is_identifier(text: &str) -> bool {
    let mut tokens = gosift_engine::syntax::tokens(text.as_bytes());
    tokens.next().is_some_and(|token| token.kind() == TokenKind::Ident) && tokens.next().is_none()
}

/// The 21 of `1.21` or `1.21.3`.
pub(crate) fn minor_version(text: &str) -> Option<u16> {
    text.strip_prefix("1.")?.split('.').next()?.parse().ok()
}
