//! Listings of small functions, the verifier on broken ones, and dominators against their definition.

use std::fmt::Write;
use std::sync::{Arc, Mutex};

use expect_test::expect_file;
use gosift_engine::load::Loader;
use gosift_engine::prelude::*;
use gosift_engine::{Host, Suite, testing};

use super::dominators::Dominators;
use super::ir::{BlockData, Id};
use super::op::Code;
use super::{FUNCTIONS, Function, Op};

/// Verifies each function and initializer that has code, and shows it to `look`.
fn verifier(look: impl Fn(&Function<'_>) + Send + Sync + 'static) -> Analyzer {
    let kinds = [FUNCTIONS, &[NodeKind::VarSpec]].concat();
    Analyzer::new("verifier", "Verifies.").requires(super::analyzer).on_nodes(
        &kinds,
        move |pass, node| {
            let function = pass.result::<Function>(node);
            match function.verify() {
                Err(problem) => _ = pass.report(node, problem.to_string()),
                Ok(()) if function.blocks().len() > 0 => look(&function),
                Ok(()) => {}
            }
        },
    )
}

/// What `describe` says of each function, in source order.
fn described(
    fixture: &str,
    describe: impl Fn(&Function<'_>) -> String + Send + Sync + 'static,
) -> Vec<String> {
    let found = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&found);
    let analyzer = verifier(move |function| {
        let node = function.node();
        let entry =
            (node.declaration().file().path().to_owned(), node.span().start(), describe(function));
        sink.lock().unwrap().push(entry);
    });
    testing::check(analyzer, fixture);
    let mut found = std::mem::take(&mut *found.lock().unwrap());
    found.sort();
    found.into_iter().map(|(.., text)| text).collect()
}

macro_rules! listings {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            let listings = described(include_str!(concat!("listings/", stringify!($name), ".txtar")), |function| {
                let source = function.node().source_text();
                let quoted: String = source.lines().map(|line| format!("// {line}\n")).collect();
                format!("{quoted}{function}")
            });
            let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/ssa/listings/", stringify!($name), ".ssa");
            expect_file![path].assert_eq(&listings.join("\n"));
        }
    )*};
}

listings!(control, memory, calls, ranges, generics, cgo);

#[test]
fn corners_of_the_language_verify() {
    assert!(described(include_str!("listings/corners.txtar"), |_| String::new()).len() > 20);
}

#[test]
fn standard_packages_verify() {
    let count = Arc::new(Mutex::new(0));
    let tally = Arc::clone(&count);
    let suite = Suite::new([verifier(move |_| *tally.lock().unwrap() += 1)]).unwrap();
    let patterns = ["fmt", "go/types", "slices", "iter", "sync", "context", "reflect", "os/user"];
    let loader = Loader::new(env!("CARGO_MANIFEST_DIR")).patterns(patterns).tests(true);
    let host = Host::builder(loader).analyzers(suite).one_shot().open().unwrap();
    let findings = host.snapshot().findings().unwrap();
    assert!(findings.is_empty(), "{findings:#?}");
    assert!(*count.lock().unwrap() > 2000);
}

#[test]
fn long_chains_and_deep_nests_verify() {
    let mut code = String::from("package p\nfunc chain(n int) (r int) {\n");
    (0..50_000).for_each(|case| write!(code, "if n == {case} {{ r = {case} }} else ").unwrap());
    write!(
        code,
        "{{}}\nreturn\n}}\nfunc sum(n int) int {{ return n{} }}\n",
        " + n".repeat(100_000)
    )
    .unwrap();
    writeln!(code, "func all(b bool) bool {{ return b{} }}", " && b".repeat(100_000)).unwrap();
    writeln!(
        code,
        "func loops(n int) {{ {} n++ {} }}",
        "for i := range n {_ = i;".repeat(2000),
        "}".repeat(2000)
    )
    .unwrap();
    assert_eq!(described(&code, |_| String::new()).len(), 4);
}

#[test]
fn expressions_map_to_their_values() {
    let code = "package p\nfunc f(a int) int { b := a + 1; b = (a * 2); return b }";
    let found = described(code, |function| {
        let body = function.node().child(Role::Body).unwrap();
        let values = body.descendants().filter_map(|node| Some((node, function.value_of(node)?)));
        Vec::from_iter(
            values.map(|(node, value)| format!("{node}: {value}/{}", value.users().len())),
        )
        .join(", ")
    });
    assert_eq!(
        found,
        [
            "b: v2/0, a + 1: v2/0, a: v0/2, 1: v1/1, b: v4/1, (a * 2): v4/1, a * 2: v4/1, a: v0/2, 2: v3/1, b: v4/1"
        ]
    );
}

const SOUND: &str = "package p
func f(p *int, s string, c bool) int {
	n := 1
	if c { n = *p } else { *p = len(s) }
	return n + g(n)
}
func g(int) int
-- g.s --
";

fn find(function: &Function<'_>, is_it: fn(Op<'_, '_>) -> bool) -> usize {
    function.values().position(|value| is_it(value.op())).unwrap()
}

macro_rules! first {
    ($function:ident, $op:ident) => {
        find($function, |op| matches!(op, Op::$op { .. }))
    };
}

fn replace_operand(function: &mut Function<'_>, user: usize, position: usize, new: usize) {
    let mut positions = 0..;
    function.instructions[user].code.each_operand_mut(&mut function.lists, |operand| {
        if positions.next() == Some(position) {
            *operand = new as Id;
        }
    });
}

/// Like `replace_operand`, with the users kept right.
fn rewire(function: &mut Function<'_>, user: usize, position: usize, new: usize) {
    replace_operand(function, user, position, new);
    super::build::lift::index_users(function);
}

#[test]
fn the_verifier_rejects_each_kind_of_damage() {
    type Damage = fn(&mut Function<'_>);
    // The parameters are the values 0, 1 and 2; the branches are the blocks 1 and 2.
    let damages: [(Damage, &str); 22] = [
        (|f| f.blocks[1].values.start += 1, "out of place"),
        (|f| f.instructions.push(f.instructions[0]), "outside its blocks"),
        (|f| f.blocks[1].successors[0] = 9, "block that does not exist"),
        (|f| replace_operand(f, first!(f, Load), 0, 99), "operand that does not exist"),
        (|f| f.instructions[0].block = 1, "wrong block"),
        (|f| f.instructions[1].code = Code::Unreachable, "ends its block early"),
        (|f| f.instructions.last_mut().unwrap().code = Code::RunDefers, "no terminator"),
        (|f| _ = f.blocks[0].successors.pop(), "wrong number of successors"),
        (
            |f| {
                let phi = first!(f, Phi);
                f.instructions.swap(phi, phi + 1)
            },
            "phi after another",
        ),
        (|f| _ = f.blocks[3].predecessors.pop(), "one edge for each"),
        (|f| f.blocks[3].predecessors[0] = 0, "does not lead to it"),
        (|f| f.blocks[1].predecessors.clear(), "lacks a predecessor"),
        (
            |f| f.dominators = Dominators::from_parents(vec![0, 0, 0, 1]),
            "without passing its dominator",
        ),
        (|f| rewire(f, first!(f, Binary), 0, first!(f, Load)), "does not dominate"),
        (|f| rewire(f, first!(f, Binary), 0, first!(f, Binary)), "does not dominate"),
        (|f| rewire(f, first!(f, Phi), 1, first!(f, Load)), "does not dominate"),
        (|f| replace_operand(f, first!(f, Binary), 0, first!(f, Const)), "wrong list of users"),
        (|f| rewire(f, first!(f, Store), 1, 1), "typing rule"),
        (|f| rewire(f, first!(f, If), 0, 0), "typing rule"),
        (|f| rewire(f, first!(f, Phi), 0, 2), "typing rule"),
        (|f| rewire(f, first!(f, Return), 0, 1), "typing rule"),
        (|f| rewire(f, first!(f, Call), 1, 1), "wrong arguments"),
    ];
    let verdicts = described(SOUND, move |sound| {
        let mut missed = String::new();
        for (number, (damage, expected)) in damages.iter().enumerate() {
            let mut function = sound.clone();
            damage(&mut function);
            let verdict = function.verify();
            if !verdict.as_ref().is_err_and(|problem| problem.to_string().contains(expected)) {
                writeln!(missed, "damage {number} gave {verdict:?}, not {expected:?}").unwrap();
            }
        }
        missed
    });
    assert_eq!(verdicts, [""]);
}

/// A block dominates those that cannot be reached without it.
#[test]
fn dominators_match_their_definition_on_random_graphs() {
    let mut state = 1u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % limit
    };
    for _ in 0..2000 {
        let size = 2 + below(14);
        let mut edges = Vec::from_iter((1..size).map(|to| (to - 1 - below(to.min(3)), to)));
        edges.extend((0..below(size)).map(|_| (below(size), 1 + below(size - 1))));
        let mut blocks = vec![BlockData::default(); size];
        for &(from, to) in &edges {
            blocks[from].successors.push(to as u32);
            blocks[to].predecessors.push(from as u32);
        }
        let dominators = Dominators::of(&blocks);
        for removed in 0..size {
            let mut reached = vec![false; size];
            let mut pending = vec![0];
            while let Some(block) = pending.pop() {
                if block != removed && !std::mem::replace(&mut reached[block], true) {
                    pending.extend(blocks[block].successors.iter().map(|&next| next as usize));
                }
            }
            for (block, reached) in reached.into_iter().enumerate() {
                assert_eq!(
                    dominators.dominates(removed as u32, block as u32),
                    !reached,
                    "{removed} and {block} in {edges:?}"
                );
            }
        }
    }
}
