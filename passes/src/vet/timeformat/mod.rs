#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

const SWAPPED: &str = "2006-02-01";
const MEANT: &str = "2006-01-02";

/// The `timeformat` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("timeformat", include_str!("doc.md"))
        .in_group("vet")
        .on_calls_to(&["time.Parse", "(time.Time).Format"], run)
}

fn run(pass: &mut Pass<'_>, call: CallExpr<'_>) {
    let Some(layout) = call.args().next() else { return };
    if layout.constant().and_then(Constant::as_bytes).and_then(find_swapped).is_none() {
        return;
    }
    let message = format!("{SWAPPED} puts the day before the month; {MEANT} was probably meant");
    match layout.literal().and_then(find_swapped) {
        Some(start) => {
            let date = layout.inside(start..start + SWAPPED.len());
            pass.report(date, message).fix(Fix::new(format!("Use {MEANT}")).replace(date, MEANT))
        }
        None => pass.report(layout, message),
    };
}

fn find_swapped(text: &[u8]) -> Option<usize> {
    text.windows(SWAPPED.len()).position(|window| window == SWAPPED.as_bytes())
}
