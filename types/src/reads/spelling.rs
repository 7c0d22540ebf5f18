//! Questions as bytes that mean the same in every process. They leave out the package.
//!
//! A question is a letter and some words, each ended by a NUL, which no name can hold.

use gosift_syntax::internal::Receiver;
use la_arena::RawIdx;

use super::Question;
use crate::ObjectKey;
use crate::db::{Db, FileId, PackageId, Store};
use crate::decl::{DeclData, DeclId, DeclKind};
use crate::model::Identity;
use crate::ty::Site;
use crate::unit::LocalId;

const KINDS: [DeclKind; 5] =
    [DeclKind::Const, DeclKind::Var, DeclKind::Type, DeclKind::Alias, DeclKind::Func];

fn word(out: &mut Vec<u8>, word: impl AsRef<[u8]>) {
    out.extend_from_slice(word.as_ref());
    out.push(0);
}

fn number(out: &mut Vec<u8>, number: u32) {
    if number > 0 {
        out.extend_from_slice(number.to_string().as_bytes());
    }
    out.push(0);
}

fn file_name(store: &Store, file: FileId) -> &[u8] {
    file.name(store).as_encoded_bytes()
}

pub(crate) fn spell_decl(out: &mut Vec<u8>, store: &Store, decl: DeclId) {
    let data = decl.data(store);
    word(out, file_name(store, data.file));
    let pointer = data.receiver.map_or(0, |receiver| 1 + u8::from(receiver.pointer));
    word(out, [b'0' + data.kind as u8, b'0' + pointer]);
    word(out, data.receiver.map_or("", |receiver| store.names.text(receiver.base)));
    word(out, store.names.text(data.name));
    number(out, data.repetition);
}

impl Question {
    pub fn spelled(self, store: &Store) -> Box<[u8]> {
        let mut out = Vec::with_capacity(48);
        let mut about = |letter, decl| {
            out.push(letter);
            spell_decl(&mut out, store, decl);
        };
        match self {
            Self::Type(decl) => about(b't', decl),
            Self::Shape(decl) => about(b's', decl),
            Self::Unit(decl) => about(b'u', decl),
            Self::Methods(decl) => about(b'm', decl),
            Self::ObjectFact(fact, object) => {
                let (letter, index) = match object.identity {
                    Identity::Local(_, local) => (b'l', local.into_raw().into_u32()),
                    Identity::Member(site) => (b'e', site.ordinal),
                    Identity::Decl(_) | Identity::Other(..) => (b'f', 0),
                };
                about(letter, object.owner);
                number(&mut out, index);
                number(&mut out, fact.into());
            }
            Self::Name(_, name) => {
                out.push(b'n');
                word(&mut out, store.names.text(name));
            }
            Self::Text(file) => {
                out.push(b'x');
                word(&mut out, file_name(store, file));
            }
            Self::PackageFact(fact, _, with_tests) => {
                out.push(if with_tests { b'P' } else { b'p' });
                number(&mut out, fact.into());
            }
            Self::Names(_) => out.push(b'N'),
            Self::About(_) => out.push(b'a'),
            Self::Imports(_) => out.push(b'i'),
            Self::Selected(_) => out.push(b'r'),
            Self::Binding(..) | Self::Anything(_) => out.push(b'*'),
        }
        out.into()
    }

    /// `None` if it names a file that the package no longer has.
    pub fn from_spelling(db: &dyn Db, package: PackageId, spelled: &[u8]) -> Option<Self> {
        let (&letter, rest) = spelled.split_first()?;
        let mut words = Words { db, package, rest };
        Some(match letter {
            b't' => Self::Type(words.decl()?),
            b's' => Self::Shape(words.decl()?),
            b'u' => Self::Unit(words.decl()?),
            b'm' => Self::Methods(words.decl()?),
            b'f' | b'l' | b'e' => {
                let (owner, index) = (words.decl()?, words.number()?);
                let identity = match letter {
                    b'l' => Identity::Local(owner, LocalId::from_raw(RawIdx::from_u32(index))),
                    b'e' => Identity::Member(Site { unit: owner, ordinal: index }),
                    _ => Identity::Decl(owner),
                };
                Self::ObjectFact(words.number()?.try_into().ok()?, ObjectKey { identity, owner })
            }
            b'n' => Self::Name(package, db.store().names.intern(words.word()?)),
            b'x' => Self::Text(words.file()?),
            b'p' | b'P' => {
                Self::PackageFact(words.number()?.try_into().ok()?, package, letter == b'P')
            }
            b'N' => Self::Names(package),
            b'a' => Self::About(package),
            b'i' => Self::Imports(package),
            b'r' => Self::Selected(package),
            _ => Self::Anything(package),
        })
    }
}

struct Words<'a> {
    db: &'a dyn Db,
    package: PackageId,
    rest: &'a [u8],
}

impl<'a> Words<'a> {
    fn word(&mut self) -> Option<&'a [u8]> {
        let (word, rest) = self.rest.split_at(self.rest.iter().position(|&byte| byte == 0)?);
        self.rest = &rest[1..];
        Some(word)
    }

    fn number(&mut self) -> Option<u32> {
        match self.word()? {
            [] => Some(0),
            digits => str::from_utf8(digits).ok()?.parse().ok(),
        }
    }

    fn file(&mut self) -> Option<FileId> {
        let (name, store) = (self.word()?, self.db.store());
        self.package.all_files(self.db).find(|&file| file_name(store, file) == name)
    }

    fn decl(&mut self) -> Option<DeclId> {
        let (store, file) = (self.db.store(), self.file()?);
        let &[kind, pointer] = self.word()? else { return None };
        let base = store.names.intern(self.word()?);
        let data = DeclData {
            file,
            package: self.package,
            in_test: file.in_test(store),
            kind: *KINDS.get(usize::from(kind.checked_sub(b'0')?))?,
            receiver: (pointer != b'0').then_some(Receiver { base, pointer: pointer == b'2' }),
            name: store.names.intern(self.word()?),
            repetition: self.number()?,
        };
        Some(DeclId(store.decls.intern(data)))
    }
}
