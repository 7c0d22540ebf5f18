//! The results as SVG: for each scenario, a line from gosift's time to the peer's.

use std::fmt::Write;

use super::report::{Report, duration, ratio};

const LABELS: f64 = 330.0;
const DECADE: f64 = 72.0;
const ROW: usize = 20;
const TICKS: [&str; 8] = ["0.1 ms", "1 ms", "10 ms", "100 ms", "1 s", "10 s", "100 s", "1000 s"];

pub(super) fn svg(reports: &[Report]) -> String {
    let x = |milliseconds: f64| LABELS + DECADE * (milliseconds.log10() + 1.0).clamp(0.0, 7.5);
    let (mut body, mut y) = (String::new(), 50);
    for report in reports {
        let has_peers =
            report.rows.iter().any(|row| row.against.is_some() && !row.tool.starts_with("gosift"));
        for row in report.rows.iter().filter(|row| !has_peers || !row.tool.starts_with("gosift")) {
            let label = format!("{}: {}, {}", report.subject, row.tool, row.scenario)
                .replace('&', "&amp;")
                .replace('<', "&lt;");
            _ = writeln!(body, r#"<text x="8" y="{}">{label}</text>"#, y + 4);
            let base = report.base(row).filter(|base| base.tool != row.tool);
            let (own, at) = (base.unwrap_or(row).median_ms, x(row.median_ms));
            let mut note = duration(row.median_ms);
            if base.is_some() {
                note = format!("{}×", ratio(row.median_ms / own));
                _ = writeln!(
                    body,
                    r##"<path d="M{:.0} {y}H{at:.0}" stroke="#999"/><circle cx="{at:.0}" cy="{y}" r="4" fill="#d55e00"/>"##,
                    x(own)
                );
            }
            _ = writeln!(
                body,
                r##"<circle cx="{:.0}" cy="{y}" r="4" fill="#0072b2"/><text x="{:.0}" y="{}">{note}</text>"##,
                x(own),
                at.max(x(own)) + 9.0,
                y + 4
            );
            y += ROW;
        }
        y += ROW / 2;
    }
    let tick = |(step, name): (u32, &str)| {
        let at = LABELS + DECADE * f64::from(step);
        format!(
            r##"<path d="M{at} 36V{y}" stroke="#e5e5e5"/><text x="{at}" y="30" text-anchor="middle">{name}</text>"##
        ) + "\n"
    };
    let grid = String::from_iter((0..).zip(TICKS).map(tick));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="920" height="{y}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="#fff"/>
<text x="8" y="30">Median time of <tspan fill="#0072b2">gosift</tspan> and of <tspan fill="#d55e00">the peer</tspan></text>
{grid}{body}</svg>
"##
    )
}
