//! The program index: what it holds, what is asked of it, and what an edit costs.

mod edits;
mod graph;
mod navigation;

use gosift_engine::index::{LinkKind, Program};
use gosift_engine::testing::Fixture;
use gosift_engine::types::ObjectKind;
use gosift_engine::{Analyzer, Host, HostBuilder, Suite};

const SHAPES: &str = r#"
-- shape/shape.go --
package shape

import "fmt"

type Shape interface{ Area() int }

type Named interface {
	Shape
	Name() string
}

type Square struct{ Side int }

func (s Square) Area() int { return s.Side * s.Side }

func (Square) Name() string { return "square" }

type Frame struct{ *Square }

type Line struct{}

func (Line) Area() float64 { return 0 }

func Sum[S Shape](all ...S) int { return all[0].Area() }

func Describe(s Shape) { fmt.Println(s.Area()) }
-- app/app.go --
package main

import "example.com/m/shape"

var hook = double

func double(n int) int { return 2 * n }

func idle(n int) int { return n }

func main() {
	square := shape.Square{Side: 1}
	shape.Describe(square)
	apply(shape.Sum(square), square.Side)
}

func apply(a, b int) { hook(a + b) }
"#;

/// Reports the functions that nothing mentions, each with the package's `main` as a related place.
fn unmentioned() -> Analyzer {
    Analyzer::new("unmentioned", "Reports a function that nothing mentions.").on_program(
        |pass, program| {
            let main = program.items().find(|item| item.name() == "main");
            for item in
                program.items().filter(|&it| it.kind() == ObjectKind::Func && Some(it) != main)
            {
                if !item.users().iter().any(|user| user.is(LinkKind::Mention)) {
                    let report = pass.report(item.location().unwrap(), item.name());
                    if let Some(main) = main {
                        report.related(main.location().unwrap(), "the entry");
                    }
                }
            }
        },
    )
}

fn builder(fixture: &Fixture, analyzers: impl IntoIterator<Item = Analyzer>) -> HostBuilder {
    Host::builder(fixture.loader()).analyzers(Suite::new(analyzers).unwrap())
}

fn program(text: &str) -> Program {
    let fixture = Fixture::from_text(text).unwrap();
    builder(&fixture, []).one_shot().open().unwrap().snapshot().program().unwrap()
}
