//! The typed AST, from the grammar.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;

use anyhow::anyhow;
use ungrammar::{Grammar, Rule};

struct NodeShape {
    name: String,
    syntax: String,
    children: Vec<Child>,
}

struct Child {
    label: String,
    arity: &'static str,
    /// The child's own type, where only one kind can stand there.
    kind: Option<String>,
}

pub(super) fn generate() -> anyhow::Result<String> {
    let text = fs::read_to_string(crate::project_root().join("syntax/go.ungram"))?;
    let grammar: Grammar = text.parse().map_err(|error| anyhow!("go.ungram: {error}"))?;
    let mut out =
        String::from("//! Generated from go.ungram by `cargo xtask codegen`; do not edit.\n");
    let mut shapes = Vec::new();
    let mut sets = String::new();
    for node in grammar.iter().map(|node| &grammar[node]) {
        if let Rule::Alt(members) = &node.rule {
            let members: Vec<_> = members.iter().map(|rule| render(&grammar, rule)).collect();
            writeln!(sets, "    is_{} = {};", snake(&node.name), members.join(" | "))?;
        } else {
            let mut children = Vec::new();
            collect(&grammar, &node.rule, &mut children);
            let syntax = render(&grammar, &node.rule);
            shapes.push(NodeShape { name: node.name.clone(), syntax, children });
        }
    }
    shapes.sort_by(|a, b| a.name.cmp(&b.name));

    let roles: BTreeSet<_> =
        shapes.iter().flat_map(|shape| &shape.children).map(|child| camel(&child.label)).collect();
    out.push_str("\nroles! {\n");
    for role in roles {
        writeln!(out, "    {role},")?;
    }
    out.push_str("}\n\nnodes! {\n");
    for shape in &shapes {
        writeln!(out, "    /// `{}`\n    {} {{", shape.syntax, shape.name)?;
        for Child { label, arity, kind } in &shape.children {
            let kind = kind.as_ref().map(|kind| format!(", {kind}")).unwrap_or_default();
            writeln!(out, "        {label}: {arity}({}{kind}),", camel(label))?;
        }
        out.push_str("    }\n");
    }
    writeln!(out, "}}\n\nkind_sets! {{\n{sets}}}\n")?;
    out.push_str("/// Calls a macro with every node type and its name in snake case.\n");
    out.push_str("#[doc(hidden)]\n#[macro_export]\n#[rustfmt::skip]\n");
    out.push_str("macro_rules! for_each_node {\n    ($callback:ident) => { $callback! {\n");
    for shape in &shapes {
        writeln!(out, "        {} on_{},", shape.name, snake(&shape.name))?;
    }
    out.push_str("    } };\n}\n");
    Ok(out)
}

fn collect(grammar: &Grammar, rule: &Rule, children: &mut Vec<Child>) {
    match rule {
        Rule::Seq(rules) => rules.iter().for_each(|rule| collect(grammar, rule, children)),
        Rule::Labeled { label, rule } => {
            let (arity, inner) = match &**rule {
                Rule::Opt(inner) => ("optional", &**inner),
                Rule::Rep(inner) => ("list", &**inner),
                inner => ("required", inner),
            };
            if let Rule::Node(node) = inner {
                let node = &grammar[*node];
                let kind = (!matches!(node.rule, Rule::Alt(_))).then(|| node.name.clone());
                children.push(Child { label: label.clone(), arity, kind });
            }
        }
        _ => {}
    }
}

fn render(grammar: &Grammar, rule: &Rule) -> String {
    let join = |rules: &[Rule], separator| {
        rules.iter().map(|rule| render(grammar, rule)).collect::<Vec<_>>().join(separator)
    };
    match rule {
        Rule::Labeled { label, rule } => format!("{label}:{}", render(grammar, rule)),
        Rule::Node(node) => grammar[*node].name.clone(),
        Rule::Token(token) => format!("'{}'", grammar[*token].name),
        Rule::Seq(rules) => join(rules, " "),
        Rule::Alt(rules) => format!("({})", join(rules, " | ")),
        Rule::Opt(rule) => format!("{}?", render(grammar, rule)),
        Rule::Rep(rule) => format!("{}*", render(grammar, rule)),
    }
}

fn snake(name: &str) -> String {
    let mut out = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && !out.is_empty() {
            out.push('_');
        }
        out.push(letter.to_ascii_lowercase());
    }
    out
}

fn camel(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect()
}
