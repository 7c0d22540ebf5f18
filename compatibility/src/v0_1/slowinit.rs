//! Finds `init` functions that make a program slow to start.

use std::fmt;

use gosift::prelude::*;
use gosift::serde::{Deserialize, Serialize};

static FUNCS: Flag<Vec<String>> =
    Flag::new("funcs", "time.Sleep", "The full names of the functions that are slow.");

/// The `slowinit` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("slowinit", "Reports a slow call in an init function.")
        .with_flag(&FUNCS)
        .derives(is_candidate, derive)
        .on_func_decl(check)
}

/// The fact that a function is slow, because it calls a slow one.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(crate = "gosift::serde")]
struct Slow;

impl Fact for Slow {}

impl fmt::Display for Slow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("slow")
    }
}

fn is_candidate(object: Object<'_>) -> bool {
    object.is_function() && object.package().is_some_and(|package| !package.is_standard())
}

fn derive<'a>(pass: &mut Pass<'a>, function: Object<'a>) -> Option<Slow> {
    let func = function.declaration()?.node().cast::<FuncDecl>()?;
    calls(func).any(|call| is_slow(pass, call)).then_some(Slow)
}

fn check<'a>(pass: &mut Pass<'a>, func: FuncDecl<'a>) {
    if func.name().identifier() != Some("init") || func.receiver().is_some() {
        return;
    }
    for call in calls(func) {
        if is_slow(pass, call) {
            pass.report(call, format!("`{}` delays the start", call.fun().source_text()))
                .fix(Fix::new("Call it in the background").replace(call.before(), "go "));
        }
    }
}

/// The calls that are statements at the top level of a function's body.
fn calls(func: FuncDecl<'_>) -> impl Iterator<Item = CallExpr<'_>> {
    let statements = func.body().into_iter().flat_map(|body| body.stmts());
    statements.filter_map(|statement| statement.cast::<ExprStmt>()?.expr().cast())
}

fn is_slow(pass: &Pass<'_>, call: CallExpr<'_>) -> bool {
    call.callee().is_some_and(|callee| {
        pass.flag(&FUNCS).contains(&callee.full_name()) || pass.fact::<Slow>(callee).is_some()
    })
}
