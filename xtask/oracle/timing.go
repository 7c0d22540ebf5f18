package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"io"
	"runtime"
	"time"
)

// writeTime prints the seconds that one thread takes to parse and check the packages without
// their tests. It leaves out go list, and records no types, so it is the least that go/types needs.
func writeTime(out io.Writer, dir string, patterns []string) error {
	p, err := load(dir, patterns, false)
	if err != nil {
		return err
	}
	runtime.GOMAXPROCS(1)
	started := time.Now()
	for _, u := range p.units {
		var files []*ast.File
		for _, path := range u.paths() {
			file, err := parser.ParseFile(p.fset, path, nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			files = append(files, file)
		}
		config := types.Config{Importer: u, FakeImportC: true, Sizes: p.sizes, GoVersion: u.language, Error: func(error) {}}
		u.types, _ = config.Check(u.path(), p.fset, files, nil)
	}
	_, err = fmt.Fprintln(out, time.Since(started).Seconds())
	return err
}
