//! For each kind of item, code that compiles only while the item can be used as it was released.

use std::collections::BTreeMap;

use anyhow::bail;
use serde_json::Value;

use super::catalog::{Catalog, Item, list, text, variant};
use super::spelling::{Generics, Spelled, Speller};

/// Rustdoc lists these traits, though stable Rust cannot name them or has no use for the bound.
const UNUSABLE_TRAITS: &[&str] =
    &["Drop", "Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"];

/// Lines of Rust, each an item.
pub(super) fn of_item<'a>(
    catalog: &'a Catalog<'a>,
    path: &str,
    item: Item<'a>,
) -> anyhow::Result<Vec<String>> {
    let speller = Speller::new(catalog, item);
    let (kind, inner) = item.kind();
    let generics = speller.generics(&inner["generics"])?;
    let this = format!("{path}{}", generics.parameters());
    let mut uses = Uses { speller: Speller { this, ..speller }, generics, lines: Vec::new() };
    match kind {
        "function" => {
            uses.generics = Generics::default();
            uses.call(path, item)?;
        }
        "constant" => uses.constant(path, &inner["type"])?,
        "static" => {
            let ty = uses.speller.ty(&inner["type"])?;
            uses.add("", &format!(" -> &'static {ty}"), &format!("&{path}"));
        }
        "type_alias" => {
            let (input, output) = (uses.receiver(), uses.speller.output(&inner["type"])?);
            uses.add(&input, &output, "x");
        }
        "struct" => _ = uses.fields(path, item)?,
        "enum" => uses.variants(path, item)?,
        "trait" => return uses.of_trait(path, item),
        // Its path has been imported, and what it expands to is not in the JSON.
        "macro" => {}
        _ => bail!("cannot use an item of the kind {kind}"),
    }
    uses.implementations(item.siblings(&inner["impls"]))?;
    Ok(uses.lines)
}

struct Uses<'a> {
    speller: Speller<'a>,
    /// Those of the type, trait or `impl` block that is being used.
    generics: Generics,
    lines: Vec<String>,
}

impl<'a> Uses<'a> {
    fn add(&mut self, inputs: &str, output: &str, body: &str) {
        self.add_generic("fn", &self.generics.clone(), inputs, output, body);
    }

    fn add_generic(
        &mut self,
        keyword: &str,
        all: &Generics,
        inputs: &str,
        output: &str,
        body: &str,
    ) {
        let (number, parameters, clause) = (self.lines.len(), all.parameters(), all.clause());
        let line =
            format!("{keyword} f{number}{parameters}({inputs}){output}{clause} {{ {body} }}");
        self.lines.push(line);
    }

    fn receiver(&self) -> String {
        format!("x: {}", self.speller.this)
    }

    fn constant(&mut self, path: &str, ty: &Value) -> anyhow::Result<()> {
        let output = self.speller.with_elided(Some("'static")).output(ty)?;
        self.add("", &output, path);
        Ok(())
    }

    /// A wrapper with the released signature, which passes its arguments on.
    fn call(&mut self, path: &str, function: Item<'a>) -> anyhow::Result<()> {
        let inner = function.kind().1;
        let own = self.speller.generics(&inner["generics"])?;
        let mut all = self.generics.and(&own);
        let (mut inputs, mut arguments) = (Vec::new(), Vec::new());
        let mut for_output = self.speller.clone();
        for (number, input) in list(&inner["sig"]["inputs"]).iter().enumerate() {
            // Without `self`, elision would no longer tie the result to the receiver.
            let borrows_self = input[0] == "self"
                && input[1]["borrowed_ref"]["lifetime"].is_null()
                && variant(&input[1]).0 == "borrowed_ref";
            let speller = self.speller.with_elided(borrows_self.then_some("'this"));
            inputs.push(format!("a{number}: {}", speller.ty(&input[1])?));
            arguments.push(format!("a{number}"));
            if borrows_self {
                all.lifetimes.push("'this".to_owned());
                for_output = speller;
            }
        }
        let keyword = if inner["header"]["is_const"] == true { "const fn" } else { "fn" };
        let body = format!("{path}{}({})", own.turbofish(), arguments.join(", "));
        let output = for_output.output(&inner["sig"]["output"])?;
        self.add_generic(keyword, &all, &inputs.join(", "), &output, &body);
        Ok(())
    }

    /// Reads each field of a struct or variant, and builds it if users can. Returns its pattern.
    fn fields(&mut self, path: &str, owner: Item<'a>) -> Spelled {
        let (shape, inner) = variant(&owner.kind().1["kind"]);
        let ids = if shape == "tuple" { inner } else { &inner["fields"] };
        let is_complete = owner.is_exhaustive()
            && inner["has_stripped_fields"] != true
            && !list(ids).contains(&Value::Null);
        let (mut inputs, mut names, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
        for (number, field) in owner.siblings(ids).enumerate() {
            let (name, ty) = (field.name(), self.speller.ty(field.kind().1)?);
            let body = format!("match x {{ {path} {{ {name}: y, .. }} => y, _ => loop {{}} }}");
            self.add(&self.receiver(), &format!(" -> {ty}"), &body);
            inputs.push(format!("a{number}: {ty}"));
            names.push(format!("{name}: a{number}"));
            arguments.push(format!("a{number}"));
        }
        if !is_complete {
            return Ok(format!("{path} {{ .. }}"));
        }
        let literal = match shape {
            "tuple" => format!("{path}({})", arguments.join(", ")),
            _ if inner.is_null() => path.to_owned(),
            _ => format!("{path} {{ {} }}", names.join(", ")),
        };
        // The pattern of a variant without fields says all that its literal would.
        if !inputs.is_empty() || owner.kind().0 == "struct" {
            self.add(&inputs.join(", "), &format!(" -> {}", self.speller.this), &literal);
        }
        Ok(literal)
    }

    fn variants(&mut self, path: &str, item: Item<'a>) -> anyhow::Result<()> {
        let inner = item.kind().1;
        let mut arms = String::new();
        for one in item.siblings(&inner["variants"]) {
            arms += &(self.fields(&format!("{path}::{}", one.name()), one)? + " => {} ");
        }
        if !item.is_exhaustive() || inner["has_stripped_variants"] == true {
            arms += "_ => {} ";
        }
        self.add(&self.receiver(), "", &format!("match x {{ {arms}}}"));
        Ok(())
    }

    fn implementations(&mut self, all: impl Iterator<Item = Item<'a>>) -> anyhow::Result<()> {
        // Most traits of a type share their generics, and so can share a line.
        let mut traits = BTreeMap::<_, (Generics, Vec<String>)>::new();
        for block in all {
            let inner = block.kind().1;
            let is_unusable = UNUSABLE_TRAITS.contains(&text(&inner["trait"]["path"]));
            if !inner["blanket_impl"].is_null() || inner["is_negative"] == true || is_unusable {
                continue;
            }
            let header = self.speller.with_elided(Some("'elided"));
            self.speller.this = header.ty(&inner["for"])?;
            self.generics = self.speller.generics(&inner["generics"])?;
            if header.met_elided.get() {
                self.generics.lifetimes.push("'elided".to_owned());
            }
            if inner["trait"].is_null() {
                self.members(&format!("<{}>", self.speller.this), block)?;
            } else if let Some(bound) = self.implemented_trait(block)? {
                let generics = self.generics.clone();
                let key = (self.speller.this.clone(), generics.parameters(), generics.clause());
                traits.entry(key).or_insert((generics, Vec::new())).1.push(bound);
            }
        }
        for ((subject, ..), (generics, bounds)) in traits {
            self.generics = generics;
            self.require(&subject, &bounds.join(" + "));
        }
        Ok(())
    }

    /// The trait of an `impl` block with its associated types, if users can name it.
    fn implemented_trait(&self, block: Item<'a>) -> anyhow::Result<Option<String>> {
        let inner = block.kind().1;
        if self.speller.catalog.path_of(block, &inner["trait"]["id"]).is_none() {
            return Ok(None);
        }
        let speller = self.speller.with_elided(Some("'static"));
        let mut bound = speller.path(&inner["trait"])?;
        for member in block.siblings(&inner["items"]) {
            if let ("assoc_type", alias) = member.kind() {
                let start =
                    bound.strip_suffix('>').map_or(format!("{bound}<"), |own| format!("{own}, "));
                let own = speller.generics(&alias["generics"])?.parameters();
                let binder = if own.is_empty() { String::new() } else { format!("for{own} ") };
                let (name, ty) = (member.name(), speller.ty(&alias["type"])?);
                bound = format!("{binder}{start}{name}{own} = {ty}>");
            }
        }
        Ok(Some(bound))
    }

    fn require(&mut self, subject: &str, bounds: &str) {
        let (mut declared, mut passed) = (self.generics.clone(), self.generics.clone());
        declared.types.push(format!("Subject: ?Sized + {bounds}"));
        passed.types.push(subject.to_owned());
        let (parameters, clause) = (declared.parameters(), declared.clause());
        // An argument of the type implies the relations between its lifetimes.
        let (input, argument) = match declared.lifetimes.len() {
            0 | 1 => (String::new(), ""),
            _ => (format!("x: &{subject}"), "x"),
        };
        let call = format!("has{}({argument})", passed.turbofish());
        self.add(&input, "", &format!("fn has{parameters}({input}){clause} {{}} {call}"));
    }

    fn members(&mut self, prefix: &str, owner: Item<'a>) -> anyhow::Result<()> {
        for member in owner.siblings(&owner.kind().1["items"]) {
            let path = format!("{prefix}::{}", member.name());
            match member.kind() {
                ("function", _) => self.call(&path, member)?,
                ("assoc_const", inner) => self.constant(&path, &inner["type"])?,
                (_, inner) => {
                    let own = self.speller.generics(&inner["generics"])?;
                    let all = self.generics.and(&own);
                    let outer = std::mem::replace(&mut self.generics, all);
                    self.require(
                        &(path + &own.parameters()),
                        &self.speller.bounds(&inner["bounds"])?,
                    );
                    self.generics = outer;
                }
            }
        }
        Ok(())
    }

    fn of_trait(mut self, path: &str, item: Item<'a>) -> anyhow::Result<Vec<String>> {
        let (inner, bound) = (item.kind().1, self.speller.this.clone());
        self.speller.this = "Self".to_owned();
        // A supertrait without a public name seals it.
        if let Ok(supertraits) = self.speller.bounds(&inner["bounds"]) {
            self.implement(&bound, &supertraits, item)?;
        }
        if inner["is_dyn_compatible"] == true && self.generics.types.is_empty() {
            self.add(&format!("x: &dyn {path}"), "", "");
        }
        let own = self.generics.clone();
        self.speller.this = "This".to_owned();
        self.generics.types.push("This".to_owned());
        self.generics.predicates.push(format!("This: {bound}"));
        for supertrait in list(&inner["bounds"]) {
            if let Ok(supertrait) = self.speller.bounds(&Value::from(vec![supertrait.clone()])) {
                self.require("This", &supertrait);
            }
        }
        self.members(&format!("<This as {bound}>"), item)?;
        self.generics = own;
        // Those for types of ours are checked with the types.
        let is_foreign = |block: &Item<'a>| {
            let subject = &block.kind().1["for"]["resolved_path"]["id"];
            block.sibling(subject).is_none()
        };
        self.implementations(item.siblings(&inner["implementations"]).filter(is_foreign))?;
        Ok(self.lines)
    }

    /// Implements a trait with only its required items, for a type with only its supertraits.
    fn implement(&mut self, bound: &str, supertraits: &str, item: Item<'a>) -> anyhow::Result<()> {
        let mut generics = self.generics.clone();
        let mut members = String::new();
        for member in item.siblings(&item.kind().1["items"]) {
            let name = member.name();
            match member.kind() {
                ("function", inner) if inner["has_body"] != true => {
                    members += &format!("{} {{ loop {{}} }} ", self.signature(name, inner)?);
                }
                ("assoc_const", inner) if inner["value"].is_null() => {
                    members +=
                        &format!("const {name}: {} = panic!(); ", self.speller.ty(&inner["type"])?);
                }
                // No parameter of the `impl` can stand for a type that has parameters of its own.
                ("assoc_type", inner) if !list(&inner["generics"]["params"]).is_empty() => {
                    let own = self.speller.generics(&inner["generics"])?.parameters();
                    members += &format!("type {name}{own} = (); ");
                }
                ("assoc_type", inner) => {
                    generics.types.push(name.to_owned());
                    generics
                        .predicates
                        .push(format!("{name}: {}", self.speller.bounds(&inner["bounds"])?));
                    members += &format!("type {name} = {name}; ");
                }
                _ => {}
            }
        }
        // A parameter keeps the compiler from rejecting at once a bound that does not hold.
        generics.types.push("Any".to_owned());
        generics.predicates.push(format!("Self: {supertraits}"));
        let (parameters, types) = (generics.parameters(), generics.types.join(", "));
        self.lines.push(format!(
            "struct Own<T>(T); impl{parameters} {bound} for Own<({types},)>{} {{ {members}}}",
            generics.clause()
        ));
        Ok(())
    }

    fn signature(&self, name: &str, function: &Value) -> Spelled {
        let own = self.speller.generics(&function["generics"])?;
        let mut inputs = Vec::new();
        for input in list(&function["sig"]["inputs"]) {
            let name = if input[0] == "self" { "self" } else { "_" };
            inputs.push(format!("{name}: {}", self.speller.ty(&input[1])?));
        }
        let output = self.speller.output(&function["sig"]["output"])?;
        Ok(format!("fn {name}{}({}){output}{}", own.parameters(), inputs.join(", "), own.clause()))
    }
}
