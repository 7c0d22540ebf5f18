#![doc = include_str!("doc.md")]

mod directives;
mod members;

use gosift_engine::prelude::*;
use gosift_engine::{FlagValue, GoRegex};
use gosift_linter_kit::{Choice, Linter, List, Setting, SettingError};
use rustc_hash::{FxHashMap, FxHashSet};

use directives::Directives;

static CHECK: Flag<List<Construct>> =
    Flag::new("check", "switch", "What to check, out of switch, mapliteral and typeswitch.");
static DEFAULT_SIGNIFIES_EXHAUSTIVE: Flag<bool> =
    Flag::new("default-signifies-exhaustive", "false", "Accept a switch with a default clause.");
static DEFAULT_CASE_REQUIRED: Flag<bool> =
    Flag::new("default-case-required", "false", "Require a default clause in a switch on an enum.");
static EXPLICIT_EXHAUSTIVE: Flag<bool> =
    Flag::new("explicit-exhaustive", "false", "Check only what has `//exhaustive:enforce`.");
static IGNORE_CONSTANTS: Flag<List<GoRegex>> =
    Flag::new("ignore-constants", "", "Patterns for the full names of members that need no case.");
static IGNORE_TYPES: Flag<List<GoRegex>> =
    Flag::new("ignore-types", "", "Patterns for the full names of types that are not checked.");
static ONLY_TYPES: Flag<List<GoRegex>> = Flag::new(
    "only-types",
    "",
    "Patterns for the full names of the only types that are checked, in place of `ignore-types`.",
);
static PACKAGE_SCOPE_ONLY: Flag<bool> =
    Flag::new("package-scope-only", "false", "Leave out the enums that functions declare.");

pub(crate) fn analyzer() -> Analyzer {
    gosift_linter_kit::check("exhaustive", include_str!("doc.md"))
        .in_group("bugs")
        .with_flag(&CHECK)
        .with_flag(&DEFAULT_SIGNIFIES_EXHAUSTIVE)
        .with_flag(&DEFAULT_CASE_REQUIRED)
        .with_flag(&EXPLICIT_EXHAUSTIVE)
        .with_flag(&IGNORE_CONSTANTS)
        .with_flag(&IGNORE_TYPES)
        .with_flag(&ONLY_TYPES)
        .with_flag(&PACKAGE_SCOPE_ONLY)
        .requires(members::analyzer)
        .provides::<directives::MayHaveDirectives>()
        .on_switch_stmt(check_switch)
        .on_type_switch_stmt(check_type_switch)
        .on_nodes_where(&[NodeKind::CompositeLit], |it| key_type(it).is_some(), check_map)
}

/// Reads the settings, also by the names that earlier versions of golangci-lint had for them.
pub(super) fn configure(
    linter: &Linter,
    settings: &Setting,
    choice: &mut Choice,
) -> Result<(), SettingError> {
    let check = &linter.checks()[0];
    choice.enable(check.name());
    choice.set_flags(check, settings)?;
    for (old, new) in
        [("ignore-enum-members", "ignore-constants"), ("ignore-enum-types", "ignore-types")]
    {
        let Some(setting) = settings.get(old) else { continue };
        let pattern = setting.text()?;
        if !pattern.is_empty() {
            GoRegex::parse(pattern).map_err(|why| setting.error(why))?;
            let patterns = settings.texts_at(new)?.into_iter().chain([pattern]);
            choice.set_flag(
                check.name(),
                new,
                Setting::of_list(patterns.map(Setting::of_text)).to_json(),
            );
        }
    }
    for old in ["explicit-exhaustive-switch", "explicit-exhaustive-map"] {
        if settings.switch_at(old, false)? {
            choice.set_flag(check.name(), "explicit-exhaustive", "true");
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Construct {
    Switch,
    MapLiteral,
    TypeSwitch,
}

impl FlagValue for Construct {
    fn parse(text: &str) -> Result<Self, String> {
        match text {
            "switch" => Ok(Self::Switch),
            "mapliteral" | "map" => Ok(Self::MapLiteral),
            "typeswitch" => Ok(Self::TypeSwitch),
            _ => Err(format!("expected switch, mapliteral or typeswitch, and not {text:?}")),
        }
    }
}

/// The directives for a node, if it is to be checked. Reports those that are malformed.
fn admit<'a>(pass: &mut Pass<'a>, construct: Construct, node: Node<'a>) -> Option<Directives> {
    let chosen = pass.flag(&CHECK);
    if !(chosen.contains(&construct) || chosen.is_empty() && construct == Construct::Switch) {
        return None;
    }
    match Directives::of(pass, node) {
        Ok(found) => found.is_enforced.unwrap_or(!pass.flag(&EXPLICIT_EXHAUSTIVE)).then_some(found),
        Err(problem) => {
            pass.report(node, problem);
            None
        }
    }
}

/// Whether the type with this name is to be checked.
fn is_chosen(pass: &Pass<'_>, directives: &Directives, name: Option<Object<'_>>) -> bool {
    let Some(name) = name else { return true };
    let is_in = |flag| is_listed(pass, flag, name);
    directives.is_enforced == Some(true)
        || if pass.flag(&ONLY_TYPES).is_empty() {
            !is_in(&IGNORE_TYPES)
        } else {
            is_in(&ONLY_TYPES)
        }
}

fn is_listed(pass: &Pass<'_>, flag: &Flag<List<GoRegex>>, object: Object<'_>) -> bool {
    pass.flag(flag).iter().any(|pattern| {
        let path = object.package().map_or("", Package::path);
        pattern.is_match(&format!("{path}.{}", object.name()))
    })
}

fn is_visible<'a>(pass: &Pass<'a>, object: Object<'a>) -> bool {
    object.is_exported() || object.package() == Some(pass.package())
}

fn qualified<'a>(pass: &Pass<'a>, object: Object<'a>) -> String {
    match object.package().filter(|&package| package != pass.package()) {
        Some(package) => format!("{}.{}", package.name(), object.name()),
        None => object.name().to_owned(),
    }
}

/// The members of an enum whose values are not among `listed`, with `|` between those that have
/// the same value. `None` if the type is not an enum, or is not to be checked.
fn missing_members<'a>(
    pass: &mut Pass<'a>,
    directives: &Directives,
    ty: Type<'a>,
    listed: impl Iterator<Item = Node<'a>>,
) -> Option<String> {
    let name = members::candidate(ty)?;
    if !is_chosen(pass, directives, Some(name))
        || *pass.flag(&PACKAGE_SCOPE_ONLY) && !name.is_package_level()
    {
        return None;
    }
    let mut members = members::of(pass, name)?;
    members.retain(|&member| is_visible(pass, member));
    if members.is_empty() {
        return None;
    }
    let listed = FxHashSet::from_iter(listed.filter_map(Node::constant));
    let (mut groups, mut positions) = (Vec::<String>::new(), FxHashMap::default());
    for member in members {
        let Some(value) = member.constant().filter(|value| !listed.contains(value)) else {
            continue;
        };
        if !is_listed(pass, &IGNORE_CONSTANTS, member) {
            let name = qualified(pass, member);
            let position = *positions.entry(value).or_insert(groups.len());
            match groups.get_mut(position) {
                Some(group) => *group += &format!("|{name}"),
                None => groups.push(name),
            }
        }
    }
    Some(groups.join(", "))
}

fn has_default<'a>(mut clauses: impl Iterator<Item = CaseClause<'a>>) -> bool {
    clauses.any(|clause| clause.operator() == Some(TokenKind::Default))
}

fn check_switch<'a>(pass: &mut Pass<'a>, switch: SwitchStmt<'a>) {
    let Some(directives) = admit(pass, Construct::Switch, *switch) else { return };
    let Some(ty) = switch.tag().and_then(Node::ty) else { return };
    let has_default = has_default(switch.clauses());
    if has_default && *pass.flag(&DEFAULT_SIGNIFIES_EXHAUSTIVE) {
        return;
    }
    let cases = switch.clauses().flat_map(|clause| clause.values());
    let Some(missing) = missing_members(pass, &directives, ty, cases) else { return };
    if !has_default && directives.needs_default.unwrap_or(*pass.flag(&DEFAULT_CASE_REQUIRED)) {
        pass.report(switch, format!("the switch on `{ty}` has no default case"));
    }
    if !missing.is_empty() {
        pass.report(switch, format!("the switch on `{ty}` is missing cases for {missing}"));
    }
}

fn key_type(literal: Node<'_>) -> Option<Type<'_>> {
    let TypeKind::Map(key, _) = literal.ty()?.underlying().kind() else { return None };
    Some(key)
}

fn check_map<'a>(pass: &mut Pass<'a>, literal: Node<'a>) {
    let Some(ty) = key_type(literal).filter(|&ty| members::candidate(ty).is_some()) else { return };
    let Some(directives) = admit(pass, Construct::MapLiteral, literal) else { return };
    let keys =
        literal.child_nodes().filter_map(|element| Some(element.cast::<KeyValueExpr>()?.key()));
    if let Some(missing) = missing_members(pass, &directives, ty, keys).filter(|it| !it.is_empty())
    {
        pass.report(literal, format!("the map on `{ty}` is missing keys for {missing}"));
    }
}

fn check_type_switch<'a>(pass: &mut Pass<'a>, switch: TypeSwitchStmt<'a>) {
    let Some(directives) = admit(pass, Construct::TypeSwitch, *switch) else { return };
    if *pass.flag(&DEFAULT_SIGNIFIES_EXHAUSTIVE) && has_default(switch.clauses()) {
        return;
    }
    let Some(ty) = switch.guard().operand().ty() else { return };
    let name = ty.as_named().and_then(Named::object);
    if ty.as_interface().is_none_or(|it| it.is_empty()) || !is_chosen(pass, &directives, name) {
        return;
    }
    let Some(package) = name.map_or(Some(pass.package()), Object::package) else { return };
    let cases = switch.clauses().flat_map(|clause| clause.values()).filter_map(Node::ty);
    let listed = FxHashSet::from_iter(cases.filter_map(|case| {
        Some((case.without_pointer().as_named()?.object()?, case.as_named().is_none()))
    }));
    let mut missing = Vec::new();
    for member in package.members() {
        let is_defined = |it: &Type<'a>| it.alias().is_none() && it.as_interface().is_none();
        if member.kind() == ObjectKind::Type
            && is_visible(pass, member)
            && let Some(own) = member.ty().filter(is_defined)
        {
            for (variant, star) in [(own, ""), (own.pointer_to(), "*")] {
                if variant.implements(ty) && !listed.contains(&(member, !star.is_empty())) {
                    missing.push(format!("{star}{}", qualified(pass, member)));
                }
            }
        }
    }
    if !missing.is_empty() {
        pass.report(
            switch,
            format!("the type switch on `{ty}` is missing cases for {}", missing.join(", ")),
        );
    }
}
