#![doc = include_str!("doc.md")]

use gosift_engine::FlagValue;
use gosift_engine::prelude::*;
use gosift_engine::syntax::SyntaxNode;
use gosift_linter_kit::List;

use crate::shared::style_check;
use crate::shared::top_level::{declarations, keyword_of, names, span_of};

static ORDER: Flag<Order> =
    Flag::new("dec-order", "type,const,var,func", "The order of the kinds of declaration.");
static IGNORE_BLANKS: Flag<bool> = Flag::new(
    "ignore-underscore-vars",
    "false",
    "Do not count a `var` or `const` declaration whose first name is `_`.",
);
static ANY_ORDER: Flag<bool> = Flag::new("disable-dec-order-check", "true", "Allow any order.");
static INIT_ANYWHERE: Flag<bool> =
    Flag::new("disable-init-func-first-check", "true", "Allow other functions before `init`.");
static ANY_NUMBER: Flag<bool> =
    Flag::new("disable-dec-num-check", "true", "Allow several declarations of each kind.");
static ANY_TYPES: Flag<bool> =
    Flag::new("disable-type-dec-num-check", "false", "Allow several `type` declarations.");
static ANY_CONSTS: Flag<bool> =
    Flag::new("disable-const-dec-num-check", "false", "Allow several `const` declarations.");
static ANY_VARS: Flag<bool> =
    Flag::new("disable-var-dec-num-check", "false", "Allow several `var` declarations.");

pub(super) fn analyzer() -> Analyzer {
    let analyzer = style_check("decorder", include_str!("doc.md")).with_flag(&ORDER).on_file(run);
    let switches = [
        &IGNORE_BLANKS,
        &ANY_ORDER,
        &INIT_ANYWHERE,
        &ANY_NUMBER,
        &ANY_TYPES,
        &ANY_CONSTS,
        &ANY_VARS,
    ];
    switches.into_iter().fold(analyzer, Analyzer::with_flag)
}

struct Order(Vec<TokenKind>);

impl FlagValue for Order {
    /// As in golangci-lint, a short list replaces only the start of the usual order.
    fn parse(text: &str) -> Result<Self, String> {
        let usual = [TokenKind::Type, TokenKind::Const, TokenKind::Var, TokenKind::Func];
        let mut order = Vec::new();
        for word in List::<String>::parse(text)?.iter() {
            let keyword = usual.into_iter().find(|keyword| keyword.text() == word);
            order.push(keyword.ok_or("expected type, const, var or func")?);
        }
        for keyword in usual.into_iter().skip(order.len()) {
            if !order.contains(&keyword) {
                order.push(keyword);
            }
        }
        Ok(Self(order))
    }
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    if [&ANY_ORDER, &INIT_ANYWHERE, &ANY_NUMBER].iter().all(|flag| *pass.flag(flag)) {
        return;
    }
    let (mut seen, mut has_other_function) = (Vec::new(), false);
    for (keyword, declaration) in declarations(file) {
        if keyword == TokenKind::Var {
            mark_locals(pass, file, &declaration);
        }
        let at = keyword_of(file, keyword, &declaration);
        let mut later = pass.flag(&ORDER).0.iter().skip_while(|&&own| own != keyword);
        if let Some(other) = later.find(|&&other| other != keyword && seen.contains(&other))
            && !*pass.flag(&ANY_ORDER)
        {
            pass.report(
                at,
                format!("this {keyword} declaration must be placed before every {other}"),
            );
        }
        if is_init(&declaration) {
            if has_other_function && !*pass.flag(&INIT_ANYWHERE) {
                pass.report(at, "the init func must come before the other functions");
            }
        } else if keyword == TokenKind::Func {
            has_other_function = true;
        }
        let has_values = matches!(keyword, TokenKind::Var | TokenKind::Const);
        if has_values && *pass.flag(&IGNORE_BLANKS) && starts_with_blank(&declaration) {
            continue;
        }
        if !seen.contains(&keyword) {
            seen.push(keyword);
        } else if !may_repeat(pass, keyword) {
            pass.report(
                at,
                format!(
                    "this file has multiple \"{keyword}\" declarations; join them in parentheses"
                ),
            );
        }
    }
}

/// golangci-lint takes the declarations in a variable's function literal for package-level ones.
fn mark_locals(pass: &mut Pass<'_>, file: File<'_>, variables: &SyntaxNode) {
    let inner = variables.descendants().skip(1);
    for local in inner.filter(|node| TreeNode::kind(node) == NodeKind::GenDecl) {
        pass.report(file.at(span_of(&local)), "this declaration is in a function literal")
            .peer_only();
    }
}

fn is_init(declaration: &SyntaxNode) -> bool {
    declaration.child(Role::Receiver).is_none() && names(declaration).any(|it| it.text() == "init")
}

fn starts_with_blank(declaration: &SyntaxNode) -> bool {
    declaration
        .child_nodes()
        .flat_map(|spec| names(&spec))
        .next()
        .is_some_and(|name| name.text() == "_")
}

fn may_repeat(pass: &Pass<'_>, keyword: TokenKind) -> bool {
    let flag = match keyword {
        TokenKind::Type => &ANY_TYPES,
        TokenKind::Const => &ANY_CONSTS,
        TokenKind::Var => &ANY_VARS,
        _ => return true,
    };
    *pass.flag(&ANY_NUMBER) || *pass.flag(flag)
}
