package main

import (
	"bytes"
	"fmt"
	"go/types"
	"os"
	"path/filepath"
	_ "unsafe" // for go:linkname
)

// cgoFile is the name under which cgo's declarations are parsed.
const cgoFile = "_cgo_gotypes.go"

// setUsesCgo makes go/types look for the names of C among cgo's declarations.
// The option has no exported name.
//
//go:linkname setUsesCgo go/types.srcimporter_setUsesCgo
func setUsesCgo(*types.Config)

// parseCgoDeclarations finds them among the files that the compiler would get.
func (p *program) parseCgoDeclarations(u *unit) (*source, error) {
	for _, path := range u.CompiledGoFiles {
		if !filepath.IsAbs(path) {
			continue
		}
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if bytes.Contains(text, []byte("\nfunc _Cgo_ptr(")) {
			return parse(p.fset, cgoFile, text), nil
		}
	}
	return nil, fmt.Errorf("%s: cgo has left no declarations", u.ImportPath)
}

// typesC reports whether u is checked with cgo's declarations.
func (u *unit) typesC() bool {
	return len(u.CgoFiles) > 0 && len(u.CompiledGoFiles) > 0
}
