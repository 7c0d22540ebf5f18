//! A module of any size. Every package is alike, and imports a few of those before it.
//! Packages that are one large cycle of calls may stand beside them.

use std::fmt::Write;
use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;

const FILES: usize = 4;
const TYPES_PER_FILE: usize = 12;

const TYPE: &str = r#"
// Store@ keeps items by name.
type Store@ struct {
	mu    sync.Mutex
	items map[string][]int
	next  *#.Store@
}

func (s *Store@) Logf(format string, args ...any) {
	fmt.Printf(format, args...)
}

func (s *Store@) Add(name string, values ...int) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if strings.HasPrefix(name, "_") {
		return 0, fmt.Errorf("bad name %q", name)
	}
	total := 0
	for i, value := range values {
		switch {
		case value < 0:
			s.Logf("item %d of %s is negative", i, name)
		case i%2 == 0:
			total += value
		}
	}
	s.items[name] = append(s.items[name], total)
	if s.next != nil {
		return s.next.Add(strings.ToLower(name), total)
	}
	return total, nil
}

func Map@[T, U any](items []T, f func(T) U) (out []U) {
	for _, item := range items {
		out = append(out, f(item))
	}
	return out
}
"#;

/// A function of a ring; `$` is the number of the next. It is a printf wrapper, and leads to a
/// sink, only because the first one is and does.
const RING_FUNCTION: &str = r#"
func ring@(depth int, format string, args ...any) {
	if depth > 0 {
		ring$(depth-1, format, args...)
	}
}
"#;

/// Every such method may call every other in its package, and the ring calls them back.
const RING_METHOD: &str = r#"
// Step@ passes a text on.
type Step@ struct{ next stepper }

func (s *Step@) step(depth int, text string) {
	s.next.step(depth-1, text)
	ring@(depth, text)
}

// Link puts the step before the others.
func (s *Step@) Link() { s.next, first = first, s }
"#;

const FUNCTIONS_PER_METHOD: usize = 20;

/// The mistake in `Enter` is found only if a fact has gone all the way round.
const RING_START: &str = r#"
import (
	"fmt"
	"os"
)

type stepper interface{ step(depth int, text string) }

var first stepper

func ring0(depth int, format string, args ...any) {
	fmt.Printf(format, args...)
	_ = os.Remove(format)
	first.step(depth, format)
	ring1(depth-1, format, args...)
}

// Enter goes round the ring.
func Enter(depth int) {
	ring1(depth, "%d", "round the ring")
	first.step(depth, os.Getenv("TEXT"))
}
"#;

/// What the printf finding in a ring quotes.
pub(super) const RING_MARKER: &str = "round the ring";
pub(super) const FIRST_RING: &str = "./rings/r0";

#[derive(Clone, Copy, clap::Args)]
pub(super) struct Shape {
    /// Put half of the lines in packages that are each a cycle of so many functions, with facts
    /// that travel round it and calls through an interface.
    #[arg(long, value_name = "FUNCTIONS")]
    pub(super) rings: Option<NonZeroUsize>,
}

/// Writes at least one ring, and returns the number of lines written.
fn rings(dir: &Path, lines: usize, functions: usize) -> std::io::Result<usize> {
    let mut texts = vec![RING_START.to_owned()];
    let numbers = Vec::from_iter(1..functions.max(2));
    for chunk in numbers.chunks(100) {
        let mut text = String::new();
        for number in chunk {
            let method = if number % FUNCTIONS_PER_METHOD == 1 { RING_METHOD } else { "" };
            let (own, next) = (number.to_string(), ((number + 1) % functions.max(2)).to_string());
            text += &format!("{RING_FUNCTION}{method}").replace('@', &own).replace('$', &next);
        }
        texts.push(text);
    }
    let ring_lines: usize = texts.iter().map(|text| text.lines().count() + 1).sum();
    let count = (lines / ring_lines).max(1);
    for ring in 0..count {
        let dir = dir.join(format!("rings/r{ring}"));
        fs::create_dir_all(&dir)?;
        for (file, text) in texts.iter().enumerate() {
            fs::write(dir.join(format!("f{file}.go")), format!("package r{ring}\n{text}"))?;
        }
    }
    Ok(count * ring_lines)
}

pub(super) fn module(dir: &Path, mut lines: usize, shape: Shape) -> anyhow::Result<()> {
    if let Some(functions) = shape.rings {
        lines = lines.saturating_sub(rings(dir, lines / 2, functions.get())?);
    }
    fs::create_dir_all(dir)?;
    fs::write(dir.join("go.mod"), "module example.com/generated\n\ngo 1.24\n")?;
    let (mut random, path) =
        (fastrand::Rng::with_seed(1), |package: usize| format!("g{}/p{package}", package / 100));
    for package in 0..lines.div_ceil(FILES * TYPES_PER_FILE * TYPE.lines().count()).max(2) {
        fs::create_dir_all(dir.join(path(package)))?;
        for file in 0..FILES {
            let mut text =
                format!("package p{package}\n\nimport (\n\t\"fmt\"\n\t\"strings\"\n\t\"sync\"\n");
            // The first file of each imports the first package, and the others any.
            let below = (package > 0).then(|| if file == 0 { 0 } else { random.usize(..package) });
            below.into_iter().for_each(|below| {
                _ = writeln!(text, "\n\t\"example.com/generated/{}\"", path(below))
            });
            text.push_str(")\n");
            let own =
                TYPE.replace("#.", &below.map(|below| format!("p{below}.")).unwrap_or_default());
            text.extend(
                (0..TYPES_PER_FILE)
                    .map(|number| own.replace('@', &(file * TYPES_PER_FILE + number).to_string())),
            );
            fs::write(dir.join(path(package)).join(format!("f{file}.go")), text)?;
        }
    }
    Ok(())
}
