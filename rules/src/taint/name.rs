//! Names of objects, which flows and facts hold where they cannot hold the objects.

use std::fmt;

use gosift_engine::prelude::*;
use serde::{Deserialize, Serialize};

/// A member of a package, or a method or field of one. Pointers and type arguments do not count.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Name {
    pub(crate) package: String,
    pub(crate) owner: Option<String>,
    pub(crate) member: String,
}

/// The name of the defined type that `ty` is or points to.
pub(super) fn owner_of(ty: Type<'_>) -> Option<&str> {
    Some(ty.without_pointer().as_named()?.name())
}

impl Name {
    /// Reads a [full name](Object::full_name).
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (front, member) = text.rsplit_once('.')?;
        let (package, owner) = match front.strip_prefix('(') {
            Some(receiver) => {
                let ty = receiver.strip_suffix(')')?.trim_start_matches('*').split('[').next()?;
                ty.rsplit_once('.').map(|(package, owner)| (package, Some(owner.to_owned())))?
            }
            None => (front, None),
        };
        Some(Self { package: package.to_owned(), owner, member: member.to_owned() })
    }

    pub(crate) fn of(object: Object<'_>) -> Self {
        Self {
            package: object.package().map(Package::path).unwrap_or_default().to_owned(),
            owner: object.receiver().and_then(owner_of).map(str::to_owned),
            member: object.name().to_owned(),
        }
    }

    /// The function, declared method or variable that it names, given its package.
    pub(super) fn resolve<'a>(&self, package: Package<'a>) -> Option<Object<'a>> {
        let Some(owner) = &self.owner else { return package.lookup(&self.member) };
        package.lookup(owner)?.ty()?.as_named()?.methods().find(|it| it.name() == self.member)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { package, owner, member } = self;
        match owner {
            Some(owner) => write!(f, "({package}.{owner}).{member}"),
            None => write!(f, "{package}.{member}"),
        }
    }
}
