//! Tests of the analyzer.

use gosift::Suite;
use gosift::testing::{Fixture, check};

#[test]
fn findings_facts_and_fixes() {
    check(slowinit::analyzer(), include_str!("calls.txtar"));
}

#[test]
fn the_flag_names_the_slow_functions() {
    let mut suite = Suite::new([slowinit::analyzer()]).unwrap();
    suite.set_flag("slowinit.funcs", "example.com/m.dial").unwrap();
    let code = "package a\nfunc dial() {}\nfunc connect() { dial() } // want connect:`slow`\n";
    Fixture::from_text(code).unwrap().check(suite).unwrap();
}
