//! `lostcancel` in a function too large for a fixture, where its search is cut short.

use gosift_engine::testing::check;

#[test]
fn a_long_search_takes_only_ways_out_that_skip_every_use() {
    let filler = "if b { println() }\n".repeat(200);
    let code = format!(
        r#"package p
import "context"
func leaks(c context.Context, b bool) {{
    for b {{
        _, stop := context.WithCancel(c) // want `not called on every path`
        if b {{ stop() }}
        {filler}
    }}
}} // want `can return here`
func cancelsLate(c context.Context, b bool) {{
    _, stop := context.WithCancel(c)
    {filler}
    if b {{ stop() }} else {{ stop() }}
}}
func halt() {{ panic(1) }}
func halts(c context.Context, b bool) {{
    _, stop := context.WithCancel(c)
    {filler}
    if b {{ stop(); return }}
    halt()
}}
func leaksByTheLongerWay(c context.Context, b bool) {{
    _, stop := context.WithCancel(c) // want `not called on every path`
    {filler}
    if b {{ stop(); return }}
    {filler}
}} // want `can return here`
"#
    );
    check(gosift_passes::lostcancel::analyzer(), &code);
}
