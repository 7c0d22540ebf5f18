//! Cycles of facts: what they cost, and that they come out the same however they are reached.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

use expect_test::expect;
use fastrand::Rng;
use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;
use gosift_engine::{Cache, Finding, Host, HostBuilder};
use tempfile::TempDir;

use crate::{Note, builder, listing, named};

/// Makes a function's number from its own and from those of its callees, which are read on demand.
type Rule = fn(Option<u32>, &mut dyn Iterator<Item = Option<u32>>) -> Option<u32>;

const HIGHEST: Rule = |own, callees| callees.flatten().chain(own).max();

/// What it reads depends on what it has learnt, so cycles appear and merge while they are solved.
const UP_TO_A_GAP: Rule = |own, callees| callees.map_while(|number| number).chain(own).max();

/// It may answer less when it learns more, so its cycles have several solutions, or none.
const FICKLE: Rule = |own, callees| {
    let first = callees.flatten().next();
    first.map(|number| (number + own.unwrap_or(0)) % 7).or(own)
};

/// The number for which a derivation fails.
const UNLUCKY: u32 = 6;

/// A function's own number is the literal in its body.
fn apply<'a>(rule: Rule, pass: &mut Pass<'a>, function: Object<'a>) -> Option<Note> {
    let nodes = function.declaration()?.node().descendants();
    let literal = nodes.clone().find_map(Node::literal);
    let own = literal.map(|text| str::from_utf8(text).unwrap().parse().unwrap());
    let calls = nodes.filter(|node| node.kind() == NodeKind::CallExpr);
    let read = |callee| pass.fact(callee).map(|Note(text)| text.parse().unwrap());
    rule(own, &mut calls.filter_map(Node::callee).map(read)).map(|number| Note(number.to_string()))
}

fn show(pass: &mut Pass<'_>, declaration: FuncDecl<'_>) {
    let function = declaration.name().defined_object().unwrap();
    if let Some(Note(number)) = pass.fact(function) {
        pass.report(declaration.name(), format!("{} {number}", function.name()));
    }
}

fn numbers(
    derive: impl for<'a> Fn(&mut Pass<'a>, Object<'a>) -> Option<Note> + Send + Sync + 'static,
) -> Analyzer {
    named("numbers").derives(|object| object.is_function(), derive).on_func_decl(show)
}

#[derive(Clone, Default)]
struct Function {
    own: Option<u32>,
    callees: Vec<usize>,
}

impl Function {
    fn source(&self, index: usize) -> String {
        let calls = String::from_iter(self.callees.iter().map(|callee| format!("F{callee}(); ")));
        let literal = self.own.map(|own| format!("_ = {own}")).unwrap_or_default();
        format!("func F{index}() {{ {calls}{literal} }}\n")
    }
}

const FILES: usize = 4;

fn files(functions: &[Function]) -> [(String, String); FILES] {
    std::array::from_fn(|file| {
        let own = functions.iter().enumerate().skip(file).step_by(FILES);
        let text = String::from_iter(own.map(|(index, function)| function.source(index)));
        (format!("p{file}.go"), format!("package p\n{text}"))
    })
}

fn fixture_of(functions: &[Function], more: &str) -> Fixture {
    let files = files(functions).map(|(name, text)| format!("-- {name} --\n{text}"));
    Fixture::from_text(&(files.concat() + more)).unwrap()
}

fn with_threads(builder: HostBuilder, count: usize) -> HostBuilder {
    builder.threads(NonZeroUsize::new(count).unwrap())
}

fn found(host: &Host) -> Vec<Finding> {
    host.snapshot().findings().unwrap()
}

/// A host whose analyzer counts its derivations.
struct Counted {
    host: Host,
    derivations: Arc<AtomicUsize>,
    _fixture: Fixture,
}

impl Counted {
    fn open(rule: Rule, functions: &[Function], kind: fn(HostBuilder) -> HostBuilder) -> Self {
        let (fixture, derivations) = (fixture_of(functions, ""), Arc::<AtomicUsize>::default());
        let counter = Arc::clone(&derivations);
        let analyzer = numbers(move |pass, function| {
            counter.fetch_add(1, Ordering::Relaxed);
            apply(rule, pass, function)
        });
        let host = kind(with_threads(builder(&fixture, [analyzer]), 1)).open().unwrap();
        Self { host, derivations, _fixture: fixture }
    }

    fn change_to(&mut self, functions: &[Function]) {
        for (name, text) in files(functions) {
            self.host.set_file(name, text.into_bytes()).unwrap();
        }
    }

    /// Asserts that `count` functions have `number`, after at most `limit` derivations.
    #[track_caller]
    fn expect(&self, count: usize, number: u32, limit: usize) {
        let (findings, ending) = (found(&self.host), format!(" {number}"));
        assert_eq!(findings.iter().find(|it| !it.message.ends_with(&ending)), None);
        assert_eq!(findings.len(), count);
        let derivations = self.derivations.swap(0, Ordering::Relaxed);
        assert!(derivations <= limit, "{derivations} derivations");
    }
}

fn graph(
    size: usize,
    own: impl Fn(usize) -> Option<usize>,
    mut callees: impl FnMut(usize) -> Vec<usize>,
) -> Vec<Function> {
    let function = |at| Function { own: own(at).map(|own| own as u32), callees: callees(at) };
    (0..size).map(function).collect()
}

fn ring(size: usize, own: impl Fn(usize) -> Option<usize>) -> Vec<Function> {
    graph(size, own, |at| vec![(at + 1) % size])
}

/// Those before and after a function in a line.
fn neighbours(at: usize, size: usize) -> Vec<usize> {
    at.checked_sub(1).into_iter().chain(Some(at + 1).filter(|&next| next < size)).collect()
}

#[test]
fn a_fact_goes_round_ten_thousand_functions() {
    const SIZE: usize = 10_000;
    let functions = ring(SIZE, |at| (at == SIZE / 2).then_some(1));
    Counted::open(HIGHEST, &functions, HostBuilder::one_shot).expect(SIZE, 1, 2 * SIZE);
}

const SIZE: usize = 1000;

/// Each function starts with another number, so a poor order takes a round for each.
#[test]
fn derivations_grow_in_step_with_a_cycle() {
    let numberings: [fn(usize) -> Option<usize>; 2] = [|at| Some(at + 1), |at| Some(SIZE - at)];
    let mut random = Rng::with_seed(1);
    for own in numberings {
        let dense = |at| (0..8).map(|_| random.usize(..SIZE)).chain([(at + 1) % SIZE]).collect();
        for functions in [
            ring(SIZE, own),
            graph(SIZE, own, |at| vec![(at + SIZE - 1) % SIZE, (at + 1) % SIZE]),
            graph(SIZE, own, |at| neighbours(at, SIZE)),
            graph(SIZE, own, |at| if at == 0 { (1..SIZE).collect() } else { vec![0] }),
            graph(SIZE, own, dense),
        ] {
            let counted = Counted::open(HIGHEST, &functions, HostBuilder::one_shot);
            counted.expect(SIZE, SIZE as u32, 6 * SIZE);
        }
    }
}

#[test]
fn a_cycle_that_grows_by_one_function_at_a_time_is_solved_once() {
    let functions = graph(SIZE, |at| (at == 0).then_some(1), |at| neighbours(at, SIZE));
    Counted::open(UP_TO_A_GAP, &functions, |builder| builder).expect(SIZE, 1, 8 * SIZE);
}

#[test]
fn threads_at_most_repeat_each_others_work() {
    let functions = graph(SIZE, |at| Some(at + 1), |at| neighbours(at, SIZE));
    let counted = Counted::open(HIGHEST, &functions, |builder| with_threads(builder, 4));
    counted.expect(SIZE, SIZE as u32, 4 * 12 * SIZE);
}

#[test]
fn edits_close_change_and_break_a_large_cycle() {
    let mut functions = ring(SIZE, |at| (at == SIZE - 1).then_some(1));
    functions[SIZE - 1].callees.clear();
    let mut counted = Counted::open(HIGHEST, &functions, |builder| builder);
    counted.expect(SIZE, 1, SIZE);

    functions[SIZE - 1].callees.push(0);
    counted.change_to(&functions);
    counted.expect(SIZE, 1, 4 * SIZE);

    functions[SIZE / 2].own = Some(2);
    counted.change_to(&functions);
    counted.expect(SIZE, 2, 3 * SIZE);

    functions[SIZE / 2] = Function::default();
    counted.change_to(&functions);
    counted.expect(SIZE / 2 - 1, 1, 3 * SIZE);
}

#[test]
fn a_set_grows_all_the_way_round() {
    let union: Rule = |own, callees| callees.flatten().chain(own).reduce(|a, b| a | b);
    let functions = graph(SIZE, |at| Some(1 << (at * 30 / SIZE)), |at| neighbours(at, SIZE));
    Counted::open(union, &functions, HostBuilder::one_shot).expect(SIZE, (1 << 30) - 1, 6 * SIZE);
}

/// `F3` joins the cycle while salsa verifies the memo of `F2`, and is derived only that once.
#[test]
fn a_cycle_depends_on_a_member_that_joined_it_unasked() {
    let mut functions = graph(4, |_| None, |at| [&[1][..], &[0, 2], &[3], &[]][at].to_vec());
    let mut counted = Counted::open(HIGHEST, &functions, |builder| builder);
    counted.expect(0, 0, 6);

    functions[0].callees.push(0);
    functions[3].callees.push(0);
    counted.change_to(&functions);
    counted.expect(0, 0, 4);

    functions[3].own = Some(1);
    counted.change_to(&functions);
    counted.expect(4, 1, 12);
}

#[test]
fn small_cycles_are_solved_apart() {
    // Each pair calls the next.
    let callees = |at: usize| [at ^ 1, at + 2].into_iter().filter(|&it| it < SIZE).collect();
    let mut functions = graph(SIZE, |at| (at == SIZE - 1).then_some(2), callees);
    let mut counted = Counted::open(HIGHEST, &functions, |builder| builder);
    counted.expect(SIZE, 2, 8 * SIZE);
    functions[SIZE / 2].own = Some(1);
    counted.change_to(&functions);
    counted.expect(SIZE, 2, 4);
}

#[test]
fn an_edit_stops_at_the_facts_that_it_leaves_alone() {
    let own = |at| (at == 3).then_some(2);
    let mut functions = graph(5, own, |at| [&[1][..], &[2], &[0, 3], &[], &[0]][at].to_vec());
    let mut counted = Counted::open(HIGHEST, &functions, HostBuilder::trace_queries);
    counted.expect(5, 2, 20);
    let mut queries_after = |edit: fn(&mut [Function]), derivations| {
        counted.host.take_executed_queries();
        edit(&mut functions);
        counted.change_to(&functions);
        counted.expect(5, 2, derivations);
        let mut queries = counted.host.take_executed_queries();
        queries.retain(|query| matches!(&*query.name, "fact" | "analyze_with_facts"));
        queries.sort();
        queries.dedup();
        String::from_iter(queries.iter().map(|query| format!("{query}\n")))
    };
    expect![[r#"
        analyze_with_facts(example.com/m.F1: numbers)
        fact(example.com/m.F0: numbers)
        fact(example.com/m.F1: numbers)
        fact(example.com/m.F2: numbers)
    "#]]
    .assert_eq(&queries_after(|functions| functions[1].own = Some(1), 7));
    expect![[r#"
        analyze_with_facts(example.com/m.F4: numbers)
        fact(example.com/m.F4: numbers)
    "#]]
    .assert_eq(&queries_after(|functions| functions[4].own = Some(1), 1));
}

#[test]
fn a_fact_may_take_hundreds_of_steps() {
    let counting: Rule = |_, callees| Some(callees.flatten().sum::<u32>().min(499) + 1);
    Counted::open(counting, &ring(1, |_| None), |builder| builder).expect(1, 500, 501);
}

const ENDLESS: Rule = |_, callees| Some(callees.flatten().sum::<u32>() + 1);

#[test]
fn all_members_of_a_cycle_that_never_settles_have_one_failure() {
    let counted = Counted::open(ENDLESS, &ring(20, |_| None), HostBuilder::one_shot);
    let findings = found(&counted.host);
    let cause = |finding: &Finding| finding.message.split_once("because").unwrap().1.to_owned();
    assert_eq!(findings.len(), 20);
    assert!(findings.iter().all(|it| it.is_failure && cause(it) == cause(&findings[0])));
    assert!(cause(&findings[0]).ends_with("failed: its fact does not settle"));
    assert!(counted.derivations.load(Ordering::Relaxed) < 4000);
}

#[test]
fn a_change_cancels_a_cycle_and_leaves_nothing_of_it() {
    let mut functions = ring(8, |at| (at == 0).then_some(1));
    let fixture = fixture_of(&functions, "-- stay.go --\npackage p\nvar stay bool\n");
    let (started, has_started) = mpsc::channel();
    let analyzer = numbers(move |pass, function| {
        let note = apply(HIGHEST, pass, function);
        if note.is_some() && function.name() == "F4" && pass.package().lookup("stay").is_some() {
            started.send(()).unwrap();
            while pass.package().lookup("stay").is_some() {}
        }
        note
    });
    let mut host = with_threads(builder(&fixture, [analyzer]), 4).open().unwrap();
    let snapshot = host.snapshot();
    let reader = std::thread::spawn(move || snapshot.findings().is_err());
    has_started.recv().unwrap();
    host.remove_file("stay.go").unwrap();
    assert!(reader.join().unwrap());
    assert_eq!(found(&host).len(), 8);

    functions[0].own = None;
    let [(name, text), ..] = files(&functions);
    host.set_file(name, text.into_bytes()).unwrap();
    assert_eq!(found(&host), []);
}

#[derive(PartialEq)]
struct HasNote(bool);

impl Summary for HasNote {
    fn of<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        Self(pass.fact::<Note>(declaration.object()).is_some())
    }
}

#[test]
fn a_cycle_through_a_summary_is_a_failure() {
    let analyzer = numbers(|pass, function| {
        apply(HIGHEST, pass, function);
        Some(Note(u32::from(pass.summary::<HasNote>(function.declaration()?).0).to_string()))
    });
    let code = "package p\nfunc f() { g() }\nfunc g() { f() }\n";
    expect![[r#"
        a.go:2 numbers!: on example.com/m.f, analyzer numbers was skipped, because a summary depends on itself
        a.go:3 numbers!: on example.com/m.g, analyzer numbers was skipped, because a summary depends on itself
    "#]]
    .assert_eq(&listing(&[analyzer.summarizes::<HasNote>()], code));
}

/// The least solution, by deriving every function until none changes.
fn least_solution(rule: Rule, functions: &[Function]) -> BTreeMap<String, u32> {
    // A call of a function that is not there is an error, which leaves its caller without a fact.
    let is_sound = |function: &Function| function.callees.iter().all(|&it| it < functions.len());
    let mut known = vec![None; functions.len()];
    loop {
        let derive = |function: &Function| {
            let mut callees = function.callees.iter().map(|&callee| known[callee]);
            is_sound(function).then(|| rule(function.own, &mut callees))?
        };
        let next = Vec::from_iter(functions.iter().map(derive));
        if next == known {
            let named = |(at, number): (usize, Option<u32>)| Some((format!("F{at}"), number?));
            return known.into_iter().enumerate().filter_map(named).collect();
        }
        known = next;
    }
}

fn messages(findings: &[Finding]) -> Vec<&str> {
    findings.iter().map(|finding| &*finding.message).collect()
}

fn numbers_in(findings: &[Finding]) -> BTreeMap<String, u32> {
    let own = findings.iter().filter(|it| it.analyzer == "numbers" && it.message.starts_with('F'));
    let split = own.map(|finding| finding.message.split_once(' ').unwrap());
    split.map(|(name, number)| (name.to_owned(), number.parse().unwrap())).collect()
}

fn random_function(random: &mut Rng, size: usize) -> Function {
    let callees = (0..random.usize(..4)).map(|_| random.usize(..size)).collect();
    Function { own: random.bool().then(|| random.u32(1..UNLUCKY)), callees }
}

fn edit(random: &mut Rng, functions: &mut Vec<Function>) {
    let (size, at) = (functions.len(), random.usize(..functions.len()));
    match random.usize(..8) {
        0 if size > 8 => drop(functions.pop()),
        0 | 1 => functions.push(random_function(random, size + 1)),
        2 | 3 => functions[at].own = random_function(random, size).own,
        4 => functions[at].callees.push(random.usize(..size)),
        5 => drop(functions[at].callees.pop()),
        _ => functions[at] = random_function(random, size),
    }
}

const IMPORTER: &str = "-- q/q.go --\npackage q\nimport p \"example.com/m\"\n\
    func G0() { p.F0(); G1() }\nfunc G1() { p.F5(); G0() }\nfunc G2() { p.F7() }\n";

/// With this one, a cycle fails on its way to a solution, and has a member with errors.
const FIRST_SEED: u64 = 17;

/// Edits a random program, and compares every kind of host with a fresh run after each edit.
fn check_random_edits(analyzer: &Analyzer, rule: Option<Rule>) {
    let seeds = std::env::var("GOSIFT_SEEDS").map_or(3, |count| count.parse().unwrap());
    for seed in (FIRST_SEED..).take(seeds) {
        let mut random = Rng::with_seed(seed);
        let mut functions = Vec::from_iter((0..12).map(|_| random_function(&mut random, 12)));
        let (fixture, cache) = (fixture_of(&functions, IMPORTER), TempDir::new().unwrap());
        let plain = |threads| with_threads(builder(&fixture, [analyzer.clone()]), threads);
        let cached = |threads| plain(threads).cache(Cache::new(cache.path()));
        let lasting = [plain(1), plain(4), plain(2).retain_source(0), cached(2)];
        let mut lasting = lasting.map(|builder| builder.open().unwrap());
        for step in 0..20 {
            let fresh = found(&plain(1).one_shot().open().unwrap());
            if let Some(rule) = rule {
                let least = least_solution(rule, &functions);
                assert_eq!(numbers_in(&fresh), least, "seed {seed}, step {step}");
            }
            let restart = cached(random.usize(1..=4));
            let restart = if random.bool() { restart.one_shot() } else { restart }.open().unwrap();
            for (kind, host) in [&restart].into_iter().chain(&lasting).enumerate() {
                // Each enters the cycles somewhere else, and may miss a state of the program.
                let entry = fixture.dir().join(format!("p{}.go", random.usize(..FILES)));
                host.snapshot().file_findings(entry).unwrap();
                if random.usize(..4) > 0 {
                    let (own, case) =
                        (found(host), format!("seed {seed}, step {step}, host {kind}"));
                    assert_eq!(messages(&own), messages(&fresh), "{case}");
                }
            }
            (0..random.usize(1..4)).for_each(|_| edit(&mut random, &mut functions));
            for (name, text) in files(&functions) {
                std::fs::write(fixture.dir().join(&name), &text).unwrap();
                for host in &mut lasting {
                    host.set_file(&name, text.as_bytes()).unwrap();
                }
            }
        }
    }
}

#[test]
fn random_edits_give_the_least_solution() {
    check_random_edits(&numbers(|pass, function| apply(HIGHEST, pass, function)), Some(HIGHEST));
}

#[test]
fn random_edits_give_the_least_solution_where_reads_depend_on_facts() {
    let analyzer = numbers(|pass, function| apply(UP_TO_A_GAP, pass, function));
    check_random_edits(&analyzer, Some(UP_TO_A_GAP));
}

#[test]
fn random_edits_give_one_result_even_for_a_derivation_that_unlearns_or_fails() {
    let analyzer = numbers(|pass, function| {
        let note = apply(FICKLE, pass, function);
        if note == Some(Note(UNLUCKY.to_string())) {
            pass.fail("it is unlucky");
        }
        note
    });
    check_random_edits(&analyzer, None);
}
