//! Cycles of initialization, of types that contain each other, and of declarations.
//!
//! Each tangle of cycles is one error, at its first member in source order.

use std::borrow::Cow;

use gosift_syntax::ast::{NodeKind, Role, TreeNode};

use crate::db::{Db, FileId, FileInput, PackageId, PackageInput};
use crate::decl::{Binding, DeclId, DeclKind, binding, file_decls, header_syntax, resolved};
use crate::error::{ErrorCode as Code, Place, TypeError};
use crate::graph::cycles_through;
use crate::query;
use crate::reads::{Question, firewall, restored};
use crate::ty::{Containment, Cx, Site};
use crate::unit::check_summary;

/// An error at the first of `cycle` that spells out the way round.
fn cycle_error(db: &dyn Db, code: Code, what: &str, verb: &str, cycle: &[DeclId]) -> TypeError {
    const SHOWN: usize = 10;
    let name = |decl: &DeclId| decl.local_name(db.store());
    let mut steps: Vec<String> = cycle.iter().skip(1).take(SHOWN).map(name).collect();
    steps.extend((cycle.len() > SHOWN + 1).then(|| "…".to_owned()));
    steps.push(if cycle.len() == 1 { "itself".to_owned() } else { name(&cycle[0]) });
    let message =
        format!("{what}: {} {verb} {}", name(&cycle[0]), steps.join(&format!(", which {verb} ")));
    let related = cycle
        .iter()
        .skip(1)
        .take(SHOWN)
        .map(|decl| (Place::Name(*decl), format!("{} is declared here", name(decl))));
    TypeError { related: related.collect(), ..TypeError::new(code, Place::Name(cycle[0]), message) }
}

fn declarations<'db>(
    db: &'db dyn Db,
    package: PackageId,
    of_file: impl Fn(&'db dyn Db, FileId) -> Cow<'db, Vec<DeclId>>,
) -> Vec<DeclId> {
    package.files(db).iter().flat_map(|&file| of_file(db, file).into_owned()).collect()
}

fn declared(db: &dyn Db, file: FileId, is_wanted: impl Fn(DeclId) -> bool) -> Vec<DeclId> {
    file_decls(db, file).decls.iter().copied().filter(|&decl| is_wanted(decl)).collect()
}

firewall!(
    /// Changes when the file gains or loses a variable.
    #[query(key = FileInput, within = Question::Declarations(file))]
    fn file_variables(db: &dyn Db, file: FileId) -> Vec<DeclId> {
        declared(db, file, |decl| decl.data(db.store()).kind == DeclKind::Var)
    }
);

firewall!(
    /// Changes when the file gains or loses a defined type.
    #[query(key = FileInput, within = Question::Declarations(file))]
    fn file_types(db: &dyn Db, file: FileId) -> Vec<DeclId> {
        declared(db, file, |decl| decl.data(db.store()).kind == DeclKind::Type)
    }
);

query!(
    /// Re-runs when a variable is added, or a declaration that an initializer reaches mentions others.
    #[query(key = PackageInput, within = Question::Anything(package))]
    pub(super) fn initialization_cycles(db: &dyn Db, package: PackageId) -> Vec<TypeError> {
        let variables = declarations(db, package, file_variables);
        let mut cycles = cycles_through(&variables, |decl| references(db, decl));
        // One that leaves even the types undefined is a cycle of declarations.
        cycles.retain(|cycle| !cycle.iter().any(|&decl| resolved(db, decl).cyclic));
        cycles
            .iter()
            .map(|cycle| {
                cycle_error(
                    db,
                    Code::InitializationCycle,
                    "initialization cycle",
                    "refers to",
                    cycle,
                )
            })
            .collect()
    }
);

fn references(db: &dyn Db, decl: DeclId) -> Vec<DeclId> {
    let summary = check_summary(db, decl.unit(db));
    let index =
        summary.other_names.iter().position(|&other| other == decl).map_or(0, |at| at as u32 + 1);
    summary
        .references
        .iter()
        .filter(|(from, _)| from.is_none_or(|from| from == index))
        .map(|(_, to)| *to)
        .collect()
}

query!(
    /// Re-runs when a defined type is added or changes.
    #[query(key = PackageInput, answers = Question::Containment(package))]
    pub(super) fn containment_cycles(db: &dyn Db, package: PackageId) -> Vec<TypeError> {
        if let Some(errors) = restored(db, Question::Containment(package), |input| input.take()) {
            return errors;
        }
        let types = declarations(db, package, file_types);
        let Some(first) = types.first() else { return Vec::new() };
        let cx = Cx::new(db, first.file(db.store()));
        let mut containment = Containment::new(&cx);
        let cycles = cycles_through(&types, |decl| {
            containment.held_by(Site::of(decl)).iter().map(|site| site.unit).collect()
        });
        cycles
            .iter()
            .map(|cycle| {
                cycle_error(db, Code::DeclarationCycle, "invalid recursive type", "contains", cycle)
            })
            .collect()
    }
);

query!(
    /// It resolves the whole package, so ask only where there is a cycle to report.
    /// Re-runs when any declaration's type changes.
    #[query(key = PackageInput, within = Question::Anything(package))]
    pub(super) fn declaration_cycles(db: &dyn Db, package: PackageId) -> Vec<TypeError> {
        let members = declarations(db, package, |db, file| {
            Cow::Owned(declared(db, file, |decl| resolved(db, decl).cyclic))
        });
        let mut cycles = cycles_through(&members, |decl| cyclic_mentions(db, decl));
        if cycles.is_empty() {
            // The way round leads through a method, which no name shows.
            cycles.extend(members.first().map(|&first| vec![first]));
        }
        let error = |cycle: &Vec<DeclId>| {
            let (code, what) = match cycle[0].data(db.store()).kind {
                DeclKind::Type | DeclKind::Alias => {
                    (Code::DeclarationCycle, "invalid recursive type")
                }
                DeclKind::Var => (Code::InitializationCycle, "initialization cycle"),
                DeclKind::Const | DeclKind::Func => (Code::DeclarationCycle, "declaration cycle"),
            };
            cycle_error(db, code, what, "refers to", cycle)
        };
        cycles.iter().map(error).collect()
    }
);

/// The members of cycles that a declaration's header names.
fn cyclic_mentions(db: &dyn Db, from: DeclId) -> Vec<DeclId> {
    let own = header_syntax(db, from.unit(db));
    let header = own.repeats.map_or(own, |repeated| header_syntax(db, repeated));
    let is_use = |node: &gosift_syntax::internal::FlatNode<'_>| {
        node.kind() == NodeKind::Ident
            && !matches!(node.role(), Role::Name | Role::Names | Role::Selector)
    };
    let mentioned = header.tree.root().subtree().filter(is_use).filter_map(|ident| {
        match binding(db, from.file(db.store()), ident.ident_name()) {
            Binding::Decl(decl) => Some(decl),
            _ => None,
        }
    });
    mentioned.filter(|&decl| resolved(db, decl).cyclic).collect()
}
