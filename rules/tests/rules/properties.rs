//! Properties of the parsers and the matcher, on inputs from a fixed seed.

use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;
use gosift_engine::{Host, Suite};
use gosift_rules::{Pattern, fuzzing};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Config::default() }
}

const WORDS: &[&str] = &[
    "$x",
    "$*x",
    "$_",
    "$*_",
    "$$",
    "$",
    "${",
    "${not($x)}",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ",",
    ";",
    ".",
    ":",
    "...",
    "\n",
    " ",
    "é",
    "\"",
    "`",
    "`$x`",
    "\"a\"",
    "1",
    "//",
    "/*",
    "if ",
    "else ",
    "for ",
    "range ",
    "switch ",
    "select ",
    "case ",
    "defer ",
    "func ",
    "struct ",
    "interface ",
    "var ",
    "type ",
    "map",
    "chan ",
    "~",
    "|",
    "*",
    "!",
    "&&",
    "==",
    ":=",
    "time",
    "Now",
    "len",
    "is(",
    "contains(",
    "all(",
    "value(",
    "implements(",
    "int",
];

fn soup() -> impl Strategy<Value = String> {
    prop::collection::vec(select(WORDS), 0..9).prop_map(|words| words.concat())
}

const SAMPLES: [&str; 3] =
    [include_str!("patterns.toml"), include_str!("conditions.toml"), include_str!("fixes.toml")];

fn sample_rule() -> impl Strategy<Value = String> {
    let rules = SAMPLES.iter().flat_map(|file| file.split("[[rule]]").skip(1));
    select(Vec::from_iter(rules.map(|rule| format!("[[rule]]{rule}"))))
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn any_pattern_condition_and_fix_are_compiled_or_refused(text in soup()) {
        for input in [text.clone(), format!("f($x)\0{text}"), format!("f($x)\0\0{text}")] {
            fuzzing::pattern(input.as_bytes());
        }
    }

    #[test]
    fn any_damaged_rule_is_compiled_or_refused(
        rule in sample_rule(),
        edits in prop::collection::vec((any::<Index>(), 0..4usize, select(WORDS)), 1..3),
    ) {
        let mut bytes = rule.into_bytes();
        for (at, length, word) in edits {
            // Most of a rule's text is its examples, which are not compiled.
            let start = at.index(bytes.len().min(200));
            bytes.splice(start..(start + length).min(bytes.len()), word.bytes());
        }
        fuzzing::rule_file(&bytes);
    }
}

#[derive(Clone, Debug)]
enum Element {
    Number(u8),
    One(Option<char>),
    Many(Option<char>),
}

/// The meaning of a list pattern, by trying everything.
fn matches_naively(pattern: &[Element], list: &[u8], bound: &[(char, Vec<u8>)]) -> bool {
    let Some((first, rest)) = pattern.split_first() else { return list.is_empty() };
    let take = |name: Option<char>, length: usize| {
        let Some((taken, left)) = list.split_at_checked(length) else { return false };
        let mut bound = bound.to_vec();
        bound.extend(name.map(|name| (name, taken.to_vec())));
        let agrees = bound.iter().all(|(own, value)| Some(*own) != name || value == taken);
        agrees && matches_naively(rest, left, &bound)
    };
    match *first {
        Element::Number(number) => list.first() == Some(&number) && take(None, 1),
        Element::One(name) => take(name, 1),
        Element::Many(name) => (0..=list.len()).any(|length| take(name, length)),
    }
}

/// The shortcuts of the matcher and the choice of an anchor must not change what matches.
#[test]
fn list_patterns_match_what_trying_everything_does() {
    let element = prop_oneof![
        (0..2u8).prop_map(Element::Number),
        prop::option::of(select(&['a', 'b'][..])).prop_map(Element::One),
        prop::option::weighted(0.3, select(&['c', 'd'][..])).prop_map(Element::Many),
    ];
    let patterns = prop::collection::vec(prop::collection::vec(element, 0..7), 400);
    let patterns = patterns.new_tree(&mut TestRunner::new(config(1))).unwrap().current();
    // All lists of up to six bits, a line each.
    let bits =
        |number: u32| Vec::from_iter((0..number.ilog2()).map(|bit| (number >> bit & 1) as u8));
    let lists = Vec::from_iter((1..128).map(bits));
    let line = |list: &Vec<u8>| {
        format!("f({})\n", Vec::from_iter(list.iter().map(|bit| format!("n{bit}"))).join(", "))
    };
    let code = format!(
        "package p; var n0, n1 int; func f(...int) {{\n{}}}",
        String::from_iter(lists.iter().map(line))
    );

    let (mut analyzer, mut expected) = (Analyzer::new("a", "Reports matches."), Vec::new());
    for (number, pattern) in patterns.iter().enumerate() {
        let word = |element: &Element| match element {
            Element::Number(bit) => format!("n{bit}"),
            Element::One(name) => format!("${}", name.unwrap_or('_')),
            Element::Many(name) => format!("$*{}", name.unwrap_or('_')),
        };
        let text = format!("$_({})", Vec::from_iter(pattern.iter().map(word)).join(", "));
        let message = format!("{number} {text}");
        let matching = (2..).zip(&lists).filter(|(_, list)| matches_naively(pattern, list, &[]));
        expected.extend(matching.map(|(line, _)| (line, message.clone())));
        analyzer = Pattern::new(text).unwrap().on_matches(analyzer, move |pass, found| {
            pass.report(found.location(), &message);
        });
    }
    let fixture = Fixture::from_text(&code).unwrap();
    let host = Host::builder(fixture.loader()).analyzers(Suite::new([analyzer]).unwrap());
    let found = host.one_shot().open().unwrap().snapshot().findings().unwrap();
    let mut found =
        Vec::from_iter(found.into_iter().map(|one| (one.range.start.line, one.message)));
    found.sort();
    expected.sort();
    assert!(expected.len() > 1000);
    assert_eq!(found.iter().zip(&expected).find(|(found, expected)| found != expected), None);
    assert_eq!(found.len(), expected.len());
}
