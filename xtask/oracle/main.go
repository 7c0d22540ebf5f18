// Oracle reports what the installed go/types says about Go code, so that
// gosift's type checker can be compared with it.
//
//	oracle types [-C dir] [-cgo] patterns...
//	oracle time [-C dir] patterns...
//	oracle mutants [-C dir] -seed N -count N [-generic-share 0.4] patterns...
//
// All commands find packages with go list and check them from source, cgo
// files as written and with a fake package C, or with -cgo, with the declarations
// that cgo gives. Whatever has no place in the output, such as an error from go
// list, goes to standard error.
//
// # Types
//
// The output is one block for each file of the matched packages, tests
// included, in no fixed order. Fields are separated by tabs and are present
// even when empty. START and END are byte offsets; neither they nor LINE heed
// //line comments.
//
//	F PATH                          opens the block
//	E START END MODE TYPE VALUE     Info.Types
//	D START END OBJECT TYPE VALUE   Info.Defs, where not nil
//	U START END OBJECT              Info.Uses
//	S START END KIND PATH INDIRECT  Info.Selections
//	I START END TYPEARGS TYPE       Info.Instances; TYPEARGS is joined by ";"
//	M START START NAME TYPE         the variable of a type-switch clause
//	X LINE MESSAGE                  a parse or type error
//
// MODE is void, type, builtin, nil, const, var, mapindex, commaok or value.
// There is no E record for a node that go/types made up, for the inner of two
// nodes with one range, or inside a const spec that the next spec repeats.
//
// OBJECT is "KIND NAME WHERE". Its KIND is const, var, field, func, type,
// label, package, builtin or nil. WHERE is "file.go:OFFSET" of the declaring
// identifier, "-" for the universe and unsafe, "C" for what cgo declares, or the
// path of a package.
//
// A selection's KIND is field, method or methodexpr. PATH joins with commas
// the indices of the embedded fields passed and, for a field, its own index.
// INDIRECT is 0 or 1.
//
// TYPE is "-" for void, built-ins, labels and packages. Otherwise aliases,
// byte and rune are resolved, and it takes one of these forms:
//
//	uint8  untyped rune  unsafe.Pointer  invalid type  error  P
//	net/http.Client  iter.Seq2[int,string]
//	*T  []T  [3]T  map[K]V  chan(T)  <-chan(T)  chan<-(T)  (A,B)  ~A|B
//	func(A,...B)(R,S)  func[P,Q](P)()
//	struct{a T;embedded:Name T;b T "hex of the tag"}
//	interface{MethodsByName(A)(R);EmbeddedInSourceOrder}
//
// VALUE is empty except for constants:
//
//	true  false
//	sLENGTH:HASH  a string, with its 64-bit FNV-1a hash in 16 hex digits
//	-12           any number that equals an integer of at most 512 bits
//	fBITS         another real number: the nearest float64 in 16 hex digits
//	cfBITS,fBITS  a number with an imaginary part
//	unknown       the result of an error
//
// # Mutants
//
// The output is one JSON object a line, grouped by package and fixed by the
// seed, the count, the share, the code and the toolchain:
//
//	{"file": PATH, "start": N, "end": N, "text": S, "operator": S, "generic": B,
//	 "go": S, "errors": [{"file": PATH, "line": N, "message": S}]}
//
// A mutant puts text in place of the bytes from start to end of one non-test
// file, in a package without errors or cgo. If "go" is not empty, it instead
// lowers the package's language version to that. "generic" tells whether the
// top-level declaration declared or instantiated anything generic before the
// change. "errors" holds the parser's errors or, failing those, the checker's
// for the package without its tests, by file and position; if it is empty, the
// mutant is valid Go. A mutant that makes go/types panic has no verdict: it is
// named on standard error, and the output falls short of the count.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"runtime/debug"
)

const usage = `usage: oracle types [-C dir] [-cgo] patterns...
       oracle time [-C dir] patterns...
       oracle mutants [-C dir] -seed N -count N [-generic-share 0.4] patterns...`

func main() {
	log.SetFlags(0)
	log.SetPrefix("oracle: ")
	// Nearly all allocation is short-lived, so the default pace spends much of the run collecting.
	debug.SetGCPercent(300)
	if err := run(os.Args[1:], os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(args []string, out io.Writer) error {
	if len(args) == 0 {
		return errors.New(usage)
	}
	flags := flag.NewFlagSet(args[0], flag.ExitOnError)
	dir := flags.String("C", "", "run go list in `dir`")
	switch args[0] {
	case "types":
		cgo := flags.Bool("cgo", false, "run cgo for the types of C")
		flags.Parse(args[1:])
		return writeTypes(out, *dir, flags.Args(), *cgo)
	case "time":
		flags.Parse(args[1:])
		return writeTime(out, *dir, flags.Args())
	case "mutants":
		var want request
		flags.Uint64Var(&want.seed, "seed", 0, "seed of the random choices")
		flags.IntVar(&want.count, "count", 0, "number of mutants")
		flags.Float64Var(&want.genericShare, "generic-share", 0.4, "share of mutants in generic declarations")
		flags.Parse(args[1:])
		if want.count <= 0 {
			return errors.New("-count must be positive")
		}
		if !(want.genericShare >= 0 && want.genericShare <= 1) {
			return errors.New("-generic-share must lie between 0 and 1")
		}
		return writeMutants(out, *dir, flags.Args(), want)
	}
	return fmt.Errorf("unknown command %q\n%s", args[0], usage)
}
