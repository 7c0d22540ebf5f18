#![doc = include_str!("doc.md")]

mod syntax;

use gosift_engine::prelude::*;

use super::arguments::check_text;
use super::origins;

/// The `SA1001` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("SA1001", include_str!("doc.md"))
        .with_alias("badtemplate")
        .in_group("staticcheck")
        .requires(origins::analyzer)
        .on_calls_to(&["(*html/template.Template).Parse", "(*text/template.Template).Parse"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let maker =
        call.fun().unparen().cast::<SelectorExpr>().and_then(|it| it.operand().unparen().callee());
    if maker.is_some_and(|it| it.is("text/template", "New") || it.is("html/template", "New")) {
        check_text(pass, call, 0, |text| {
            let mistake = syntax::check(&String::from_utf8_lossy(text)).err()?;
            Some(format!("this template does not parse: {mistake}"))
        });
    }
}
