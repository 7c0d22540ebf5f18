use gosift_engine::prelude::*;
use gosift_passes::ssa::{self, Const, Function, Op};

use super::fields::{instances, sets_fields};
use super::rule::Rule;
use crate::shared::calls::opening;

const RULE: Rule = Rule::new("G124");

/// The values of `http.SameSiteLaxMode` and `http.SameSiteStrictMode`.
const SAFE_MODES: std::ops::RangeInclusive<i128> = 2..=3;

pub(super) fn analyzer() -> Analyzer {
    RULE.check(include_str!("doc.md")).requires(ssa::analyzer).on_nodes_where(
        ssa::FUNCTIONS,
        |it| sets_fields(it, "net/http", "Cookie"),
        run,
    )
}

fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let function = pass.result::<Function>(node);
    for cookie in instances(&function, "net/http", "Cookie") {
        let mut lacking = vec!["Secure", "HttpOnly", "SameSite"];
        // A later change of a safe mode is deliberate.
        let is_safe = |it| matches!(it, Const::Int(mode) if SAFE_MODES.contains(&mode));
        lacking.retain(|&field| match field {
            "SameSite" => !cookie.constants(field).any(is_safe),
            _ => cookie.constants(field).last() != Some(Const::Bool(true)),
        });
        let origin = cookie.origin.node();
        let token = match cookie.origin.op() {
            _ if lacking.is_empty() => continue,
            Op::Composite { .. } => {
                origin.child(Role::Ty).map_or(origin.before(), Node::next_token)
            }
            Op::Alloc { .. } | Op::Call { .. } | Op::Param { .. } => origin
                .child(Role::Operand)
                .and_then(|it| it.child(Role::Ty))
                .map_or(opening(origin), Node::next_token),
            // A cookie that was read from somewhere has the attributes that it came with.
            _ => continue,
        };
        let message =
            format!("this http.Cookie has a missing or insecure attribute: {}", lacking.join(", "));
        RULE.at(origin, message).at_token(token).report(pass);
    }
}
