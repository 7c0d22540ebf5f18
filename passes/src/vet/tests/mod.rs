#![doc = include_str!("doc.md")]

mod examples;
mod fuzzing;

use gosift_engine::prelude::*;

/// The `tests` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("tests", include_str!("doc.md")).in_group("vet").on_func_decl(run)
}

fn run<'a>(pass: &mut Pass<'a>, function: FuncDecl<'a>) {
    if pass.file().role() != FileRole::Test || function.receiver().is_some() {
        return;
    }
    let name = function.name().identifier().unwrap_or_default();
    if let Some(subject) = name.strip_prefix("Example") {
        return examples::check(pass, function, subject);
    }
    let kinds = [("Test", "T"), ("Benchmark", "B"), ("Fuzz", "F")];
    let Some((prefix, handle)) = kinds.into_iter().find(|(it, _)| name.starts_with(it)) else {
        return;
    };
    if takes_only(function, handle) {
        if let Some(list) = function.type_params() {
            pass.report(list, format!("go test cannot run {name}, which has type parameters"));
        }
        if name[prefix.len()..].starts_with(char::is_lowercase) {
            let message = format!("go test skips {name}, because a small letter follows {prefix}");
            pass.report(function.name(), message);
        }
    }
    if prefix == "Fuzz" {
        fuzzing::check(pass, function);
    }
}

/// Whether it returns nothing and its one parameter is spelled `*handle` or `*pkg.handle`. The
/// go command goes by the spelling too.
fn takes_only(function: FuncDecl<'_>, handle: &str) -> bool {
    let signature = function.name().ty().and_then(Type::as_signature);
    let parameter = function.signature().params().fields().next();
    let base = parameter.and_then(|it| it.ty().cast::<StarExpr>()).map(|star| star.operand());
    let name = base.and_then(|base| match base.cast::<SelectorExpr>() {
        Some(qualified) => qualified.selector().identifier(),
        None => base.identifier(),
    });
    name == Some(handle)
        && signature.is_some_and(|it| (it.params().len(), it.results().len()) == (1, 0))
}
