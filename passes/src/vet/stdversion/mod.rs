#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

/// Before Go 1.21, the `go` line of a module was not a requirement on the toolchain.
const FIRST_BINDING: u16 = 21;

/// The `stdversion` analyzer.
pub fn analyzer() -> Analyzer {
    let additions = Additions::parse(include_str!("additions.txt"));
    Analyzer::new("stdversion", include_str!("doc.md"))
        .in_group("vet")
        .despite_errors()
        .on_declaration(move |pass, declaration| run(pass, declaration, &additions))
}

fn run<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>, additions: &Additions) {
    let (file, package) = (pass.file(), pass.package());
    let version = file.go_version();
    let newest = minor(package.toolchain_version().trim_start_matches("go")).unwrap_or(u16::MAX);
    if !(FIRST_BINDING..newest.min(additions.newest)).contains(&version) {
        return;
    }
    for name in declaration.node().descendants() {
        let Some(object) = name.used_object() else { continue };
        let Some(addition) = additions.after(version, object) else { continue };
        let module = package.module().and_then(|module| minor(module.go_version.as_ref()?));
        let is_exempt = module.map_or(!package.is_standard(), |module| module < FIRST_BINDING);
        if is_exempt || file.is_generated() {
            return;
        }
        let Addition { package, symbol, since, .. } = addition;
        let limit = if module == Some(version) { "module" } else { "file" };
        let message = format!(
            "{package}.{symbol} came in Go 1.{since}, but this {limit} is for Go 1.{version}"
        );
        pass.report(name, message);
    }
}

/// The 22 of `1.22.3`.
fn minor(version: &str) -> Option<u16> {
    version.strip_prefix("1.")?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

struct Addition {
    package: &'static str,
    /// `Name` or `Type.Member`.
    symbol: &'static str,
    since: u16,
}

/// What the standard library gained after Go 1.21.
#[derive(Default)]
struct Additions {
    /// By the last part of the symbol.
    by_name: FxHashMap<&'static str, Vec<Addition>>,
    newest: u16,
}

impl Additions {
    /// A line holds a minor version, an import path and symbols.
    fn parse(table: &'static str) -> Self {
        let mut additions = Self::default();
        for mut words in table.lines().map(str::split_whitespace) {
            let (Some(Ok(since)), Some(package)) = (words.next().map(str::parse), words.next())
            else {
                continue;
            };
            additions.newest = additions.newest.max(since);
            for symbol in words {
                let name = symbol.split_once('.').map_or(symbol, |(_, member)| member);
                additions.by_name.entry(name).or_default().push(Addition {
                    package,
                    symbol,
                    since,
                });
            }
        }
        additions
    }

    /// The addition that brought `object`, if that was after `version`.
    fn after(&self, version: u16, object: Object<'_>) -> Option<&Addition> {
        let name =
            Some(object.name()).filter(|it| it.starts_with(|c: char| c.is_ascii_uppercase()))?;
        let candidates = self.by_name.get(name)?;
        let package = object.package()?;
        let path = package.path();
        let mut newer = candidates.iter().filter(|it| it.since > version && it.package == path);
        newer.find(|addition| match addition.symbol.split_once('.') {
            None => object.is_package_level(),
            // Whoever has a value of a type that is too new got it from code that may use it.
            Some((owner, _)) => package.lookup(owner).is_some_and(|owner| {
                owner.ty().and_then(|ty| ty.member(name)) == Some(object)
                    && self.after(version, owner).is_none()
            }),
        })
    }
}
