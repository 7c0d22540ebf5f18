//! Types, bounds and generics of rustdoc's JSON, as Rust source.

use std::cell::Cell;

use anyhow::{Context, bail};
use serde_json::Value;

use super::catalog::{Catalog, Item, list, text, variant};

pub(super) type Spelled = anyhow::Result<String>;

#[derive(Clone)]
pub(super) struct Speller<'a> {
    pub(super) catalog: &'a Catalog<'a>,
    pub(super) context: Item<'a>,
    /// What `Self` stands for.
    pub(super) this: String,
    /// What a lifetime that is left out stands for, where elision would no longer supply it.
    pub(super) elided: Option<&'static str>,
    pub(super) met_elided: Cell<bool>,
}

/// The parameters and the `where` clause of a generic item.
#[derive(Clone, Default)]
pub(super) struct Generics {
    pub(super) lifetimes: Vec<String>,
    /// The names of the type parameters.
    pub(super) types: Vec<String>,
    pub(super) predicates: Vec<String>,
}

fn angled(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let items = Vec::from_iter(items.into_iter().map(|item| item.as_ref().to_owned()));
    if items.is_empty() { String::new() } else { format!("<{}>", items.join(", ")) }
}

impl Generics {
    pub(super) fn parameters(&self) -> String {
        angled(self.lifetimes.iter().chain(&self.types))
    }

    /// The arguments of a call that passes the type parameters on.
    pub(super) fn turbofish(&self) -> String {
        if self.types.is_empty() { String::new() } else { format!("::{}", angled(&self.types)) }
    }

    pub(super) fn clause(&self) -> String {
        match self.predicates.join(", ") {
            all if all.is_empty() => all,
            all => format!(" where {all}"),
        }
    }

    pub(super) fn and(&self, inner: &Self) -> Self {
        Self {
            lifetimes: [&self.lifetimes[..], &inner.lifetimes].concat(),
            types: [&self.types[..], &inner.types].concat(),
            predicates: [&self.predicates[..], &inner.predicates].concat(),
        }
    }
}

fn joined(values: &Value, separator: &str, spell: impl Fn(&Value) -> Spelled) -> Spelled {
    Ok(list(values).iter().map(spell).collect::<anyhow::Result<Vec<_>>>()?.join(separator))
}

fn binder(parameters: &Value) -> String {
    match angled(list(parameters).iter().map(|parameter| text(&parameter["name"]))) {
        none if none.is_empty() => none,
        lifetimes => format!("for{lifetimes} "),
    }
}

impl<'a> Speller<'a> {
    pub(super) fn new(catalog: &'a Catalog<'a>, context: Item<'a>) -> Self {
        Self {
            catalog,
            context,
            this: "Self".to_owned(),
            elided: None,
            met_elided: Cell::new(false),
        }
    }

    pub(super) fn with_elided(&self, elided: Option<&'static str>) -> Self {
        Self { elided, met_elided: Cell::new(false), ..self.clone() }
    }

    fn lifetime(&self, written: &Value) -> String {
        match (written.as_str(), self.elided) {
            (None | Some("'_"), Some(name)) => {
                self.met_elided.set(true);
                name
            }
            (written, _) => written.unwrap_or("'_"),
        }
        .to_owned()
    }

    pub(super) fn ty(&self, ty: &Value) -> Spelled {
        let (kind, inner) = variant(ty);
        Ok(match kind {
            "generic" if inner == "Self" => self.this.clone(),
            "primitive" if inner == "never" => "!".to_owned(),
            "generic" | "primitive" => text(inner).to_owned(),
            "resolved_path" => self.path(inner)?,
            "tuple" if list(inner).len() == 1 => format!("({},)", self.ty(&inner[0])?),
            "tuple" => format!("({})", joined(inner, ", ", |ty| self.ty(ty))?),
            "slice" => format!("[{}]", self.ty(inner)?),
            "array" => format!("[{}; {}]", self.ty(&inner["type"])?, text(&inner["len"])),
            "borrowed_ref" => {
                let mutable = if inner["is_mutable"] == true { "mut " } else { "" };
                let (lifetime, target) =
                    (self.lifetime(&inner["lifetime"]), self.ty(&inner["type"])?);
                let target = if target.contains(" + ") { format!("({target})") } else { target };
                format!("&{lifetime} {mutable}{target}").replace("&'_ ", "&")
            }
            "impl_trait" => format!("impl {}", self.bounds(inner)?),
            "dyn_trait" => {
                let traits = joined(&inner["traits"], " + ", |one| self.trait_bound(one))?;
                let lifetime = inner["lifetime"].as_str().map(|name| format!(" + {name}"));
                format!("dyn {traits}{}", lifetime.unwrap_or_default())
            }
            "function_pointer" => {
                let (own, signature) = (self.with_elided(None), &inner["sig"]);
                let inputs = joined(&signature["inputs"], ", ", |input| own.ty(&input[1]))?;
                let output = own.output(&signature["output"])?;
                format!("{}fn({inputs}){output}", binder(&inner["generic_params"]))
            }
            "qualified_path" => {
                let (owner, name) = (self.ty(&inner["self_type"])?, text(&inner["name"]));
                let arguments = self.arguments(&inner["args"])?;
                match text(&inner["trait"]["path"]) {
                    "" if variant(&inner["self_type"]).0 == "generic" && !owner.contains("::") => {
                        format!("{owner}::{name}{arguments}")
                    }
                    _ => format!("<{owner} as {}>::{name}{arguments}", self.path(&inner["trait"])?),
                }
            }
            _ => bail!("cannot spell the type {ty}"),
        })
    }

    pub(super) fn output(&self, ty: &Value) -> Spelled {
        if ty.is_null() { Ok(String::new()) } else { Ok(format!(" -> {}", self.ty(ty)?)) }
    }

    pub(super) fn path(&self, path: &Value) -> Spelled {
        let name = self.catalog.path_of(self.context, &path["id"]);
        let name = name.with_context(|| format!("{} has no public name", path["path"]))?;
        Ok(name + &self.arguments(&path["args"])?)
    }

    fn arguments(&self, arguments: &Value) -> Spelled {
        let (kind, inner) = variant(arguments);
        if kind == "parenthesized" {
            let own = self.with_elided(None);
            let inputs = joined(&inner["inputs"], ", ", |ty| own.ty(ty))?;
            return Ok(format!("({inputs}){}", own.output(&inner["output"])?));
        }
        let mut all = Vec::new();
        for argument in list(&inner["args"]) {
            all.push(match variant(argument) {
                ("lifetime", name) => self.lifetime(name),
                ("type", ty) => self.ty(ty)?,
                _ => bail!("cannot spell the argument {argument}"),
            });
        }
        for constraint in list(&inner["constraints"]) {
            let name = text(&constraint["name"]);
            all.push(match variant(&constraint["binding"]) {
                ("equality", term) => format!("{name} = {}", self.ty(&term["type"])?),
                (_, bounds) => format!("{name}: {}", self.bounds(bounds)?),
            });
        }
        Ok(angled(all))
    }

    fn trait_bound(&self, bound: &Value) -> Spelled {
        let maybe = if bound["modifier"] == "maybe" { "?" } else { "" };
        Ok(format!("{}{maybe}{}", binder(&bound["generic_params"]), self.path(&bound["trait"])?))
    }

    pub(super) fn bounds(&self, bounds: &Value) -> Spelled {
        joined(bounds, " + ", |bound| match variant(bound) {
            ("trait_bound", bound) => self.trait_bound(bound),
            ("outlives", lifetime) => Ok(self.lifetime(lifetime)),
            (_, captures) => {
                let names = joined(captures, ", ", |capture| match variant(capture) {
                    ("lifetime", name) => Ok(self.lifetime(name)),
                    (_, name) => Ok(text(name).replace("Self", &self.this)),
                });
                Ok(format!("use<{}>", names?))
            }
        })
    }

    pub(super) fn generics(&self, written: &Value) -> anyhow::Result<Generics> {
        let mut generics = Generics::default();
        let mut require = |subject: &str, bounds: String| {
            generics
                .predicates
                .extend((!bounds.is_empty()).then(|| format!("{subject}: {bounds}")));
        };
        let lifetimes = |names: &Value| joined(names, " + ", |name| Ok(text(name).to_owned()));
        for parameter in list(&written["params"]) {
            let name = text(&parameter["name"]);
            match variant(&parameter["kind"]) {
                ("lifetime", _) if name == "'_" => {}
                ("lifetime", inner) => {
                    generics.lifetimes.push(name.to_owned());
                    require(name, lifetimes(&inner["outlives"])?);
                }
                // An `impl Trait` among the arguments is spelled there.
                ("type", inner) if inner["is_synthetic"] == true => {}
                ("type", inner) => {
                    generics.types.push(name.to_owned());
                    require(name, self.bounds(&inner["bounds"])?);
                }
                _ => bail!("cannot spell the parameter {parameter}"),
            }
        }
        for predicate in list(&written["where_predicates"]) {
            match variant(predicate) {
                ("bound_predicate", inner) => {
                    let subject = binder(&inner["generic_params"]) + &self.ty(&inner["type"])?;
                    require(&subject, self.bounds(&inner["bounds"])?);
                }
                ("lifetime_predicate", inner) => {
                    require(text(&inner["lifetime"]), lifetimes(&inner["outlives"])?);
                }
                _ => bail!("cannot spell the predicate {predicate}"),
            }
        }
        Ok(generics)
    }
}
