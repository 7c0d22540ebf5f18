//! The types of `C`'s names. These tests need the go command and a C compiler.

use gosift_engine::load::Loader;
use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;
use gosift_engine::{Cache, Host, HostBuilder, Suite};

use super::{fixture, rewrite};

/// For the machine at hand, which is the one that has a C compiler.
fn loader(fixture: &Fixture) -> Loader {
    fixture.loader().env("GOOS", "").env("GOARCH", "").cgo(true)
}

/// Reports the underlying type of each argument of `show`.
fn builder(loader: Loader) -> HostBuilder {
    let types =
        Analyzer::new("types", "Reports them.").despite_errors().on_call_expr(|pass, call| {
            for argument in call.args().filter(|_| call.fun().identifier() == Some("show")) {
                let ty = argument.ty().filter(|ty| !ty.is_incomplete());
                pass.report(argument, ty.map_or("?".to_owned(), |ty| ty.underlying().to_string()));
            }
        });
    Host::builder(loader).analyzers(Suite::new([types]).unwrap())
}

fn messages(host: &Host) -> Vec<String> {
    host.snapshot().findings().unwrap().into_iter().map(|finding| finding.message).collect()
}

#[track_caller]
fn typed(host: &Host) -> Vec<String> {
    assert_eq!(host.snapshot().warnings(), [""; 0], "this test needs go and a C compiler");
    messages(host)
}

const ITEM: &str = r#"
-- a.go --
package p

// #cgo CFLAGS: -I${SRCDIR}/include
// #include "item.h"
// typedef short count;
import "C"

type Item = C.item

func show(...any) {}
func f(it Item, n C.count) { show(it.n, n) }
-- include/item.h --
#include "number.inc"
typedef struct { number n; } item;
-- include/number.inc --
typedef int number;
"#;

#[test]
fn every_kind_of_name_has_its_type() {
    let fixture = fixture(
        r#"
-- a.go --
package p

/*
#include <stdlib.h>
typedef struct { int n; char type; } item;
struct opaque;
enum color { RED };
#define HALF 0.5
#define NAME "x"
#define NONE ((char*)0)
short total;
static double measure(item *it) { return 0; }
static void nop(void) {}
*/
import "C"

func show(...any) {}

var early, failure = C.measure(nil)

func f(it C.item, _ *C.struct_opaque) {
	n, err := C.measure(&it)
	_, _ = C.nop()
	C.total++
	defer C.free(C.malloc(C.sizeof_item))
	show(it.n, it._type, n, err == failure, early, C.RED, C.HALF, C.NAME, *C.NONE == 0, C.total)
	show(C.nop, C.GoString(C.NONE), (C.measure)(nil))
}

func g(it C.item) int { return it.n }
-- slow.c --
#error the package's own C files are not compiled
"#,
    );
    let host = builder(loader(&fixture)).one_shot().open().unwrap();
    let mut found = typed(&host);
    assert!(found.pop().unwrap().contains("cannot use it.n"));
    // Whether a char has a sign depends on the machine.
    assert!(found.remove(1).ends_with("int8"));
    let wanted =
        "int32 float64 bool float64 int float64 string bool int16 unsafe.Pointer string float64";
    assert_eq!(found.join(" "), wanted);
    assert_eq!(host.snapshot().files().count(), 1);
    assert_eq!(host.snapshot().packages_with_untyped_c().count(), 0);
}

#[test]
fn without_the_option_no_compiler_is_run_and_a_failure_is_a_warning() {
    let fixture = fixture(ITEM);
    for (cgo, warnings) in [(false, 0), (true, 1)] {
        let host = builder(loader(&fixture).env("CC", "no-such-compiler").cgo(cgo)).open().unwrap();
        assert_eq!(messages(&host), ["?", "?"]);
        let snapshot = host.snapshot();
        assert_eq!(
            snapshot.warnings().iter().filter(|it| it.contains("no-such-compiler")).count(),
            warnings
        );
        assert_eq!(Vec::from_iter(snapshot.packages_with_untyped_c()), ["example.com/m"]);
    }
}

#[test]
fn the_go_command_refuses_the_flags_that_it_does_not_allow() {
    let fixture = fixture(&ITEM.replace("CFLAGS:", "CFLAGS: -fno-such-option"));
    let host = builder(loader(&fixture)).open().unwrap();
    assert!(host.snapshot().warnings()[0].contains("invalid flag in #cgo CFLAGS"));
    assert_eq!(messages(&host), ["?", "?"]);
}

#[test]
fn declarations_are_cached() {
    let (fixture, dir) = (fixture(ITEM), tempfile::tempdir().unwrap());
    let open = |loader| builder(loader).cache(Cache::new(dir.path())).one_shot().open().unwrap();
    assert_eq!(typed(&open(loader(&fixture))), ["int32", "int16"]);
    rewrite(&fixture, "a.go", "show(it.n, n)", "show(n, it.n)");
    // The go command does not work without its cache.
    assert_eq!(typed(&open(loader(&fixture).env("GOCACHE", "off"))), ["int16", "int32"]);
    rewrite(&fixture, "a.go", "short", "long");
    assert_eq!(open(loader(&fixture).env("GOCACHE", "off")).snapshot().warnings().len(), 1);
}

#[test]
fn edits_of_preambles_headers_and_uses_are_followed() {
    let fixture = fixture(&format!(
        "{ITEM}-- user/user.go --\npackage user\nimport p \"example.com/m\"\n\
         func show(...any) {{}}\nfunc f() {{ show(p.Item{{}} == p.Item{{}}, p.N) }}\n"
    ));
    rewrite(&fixture, "a.go", "func show", "var N C.number\nfunc show");
    let dir = tempfile::tempdir().unwrap();
    let mut host = builder(loader(&fixture)).cache(Cache::new(dir.path())).open().unwrap();
    assert!(host.snapshot().watched_paths().any(|path| path.ends_with("include/number.inc")));
    let mut switches = [
        ("a.go", "short count", "float count"),
        ("include/number.inc", "int number", "double number"),
        ("a.go", "show(it.n, n)", "show(it.n, C.double(n))"),
        ("a.go", "n C.count", "n C.absent"),
    ]
    .map(|switch| (switch, false));
    let mut random = fastrand::Rng::with_seed(1);
    // Each switch is thrown once, and then at random.
    for index in (0..4).chain([3]).chain(std::iter::repeat_with(|| random.usize(..4)).take(7)) {
        let ((file, off, on), is_on) = &mut switches[index];
        let (old, new) = if *is_on { (*on, *off) } else { (*off, *on) };
        rewrite(&fixture, file, old, new);
        *is_on = !*is_on;
        host.refresh([*file]).unwrap();

        let [float, double, converts, is_broken] = switches.map(|(_, is_on)| is_on);
        let number = if double { "float64" } else { "int32" };
        let count = if converts {
            "float64"
        } else if float {
            "float32"
        } else {
            "int16"
        };
        let restarted = builder(loader(&fixture)).cache(Cache::new(dir.path())).one_shot();
        let fresh = builder(loader(&fixture)).one_shot().open().unwrap();
        if is_broken {
            assert!(host.snapshot().warnings()[0].contains("C.absent"));
        } else {
            assert_eq!(typed(&fresh), [number, count, "bool", number]);
        }
        for host in [&host, &restarted.open().unwrap()] {
            assert_eq!(host.snapshot().findings(), fresh.snapshot().findings());
            assert_eq!(host.snapshot().warnings(), fresh.snapshot().warnings());
        }
    }
}

#[test]
fn an_unsaved_preamble_counts_and_an_edit_of_a_body_checks_only_that() {
    let fixture = fixture(ITEM);
    let mut host = builder(loader(&fixture)).trace_queries().open().unwrap();
    let text =
        std::fs::read_to_string(fixture.dir().join("a.go")).unwrap().replace("short", "float");
    host.open_file("a.go", text.as_bytes()).unwrap();
    assert_eq!(typed(&host), ["int32", "float32"]);
    host.take_executed_queries();
    host.set_file("a.go", text.replace("it.n, n", "n").as_bytes()).unwrap();
    assert_eq!(typed(&host), ["float32"]);
    let checks = host.take_executed_queries().into_iter().filter(|it| it.name == "type_check");
    assert_eq!(Vec::from_iter(checks.map(|it| it.subject)), ["example.com/m.f"]);
}
