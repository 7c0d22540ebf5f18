package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"slices"
	"sort"
)

// A subject is a package without errors, ready to be mutated.
type subject struct {
	unit    *unit
	config  types.Config
	sources []*source
	types   *types.Package
	info    *types.Info
	decls   []*declaration // in order of position

	importUsers map[*types.PkgName][]*declaration // the functions that use an import in their bodies
	pinned      map[*types.PkgName]bool           // imports used outside such bodies
}

// A declaration is a top-level one.
type declaration struct {
	syntax    ast.Decl
	source    *source
	index     int // in its file
	nodes     int
	generic   bool
	referrers []*declaration
	inHeader  bool // some function's receiver or signature mentions it
}

// newSubject returns nil if the package has errors.
func (p *program) newSubject(u *unit, fset *token.FileSet, sources []*source) *subject {
	if slices.ContainsFunc(sources, func(s *source) bool { return len(s.problems) > 0 }) {
		return nil
	}
	s := &subject{unit: u, config: p.config(u), sources: sources, info: newInfo()}
	var problems []problem
	if s.types, problems = check(s.config, u.path(), fset, trees(sources), s.info); len(problems) > 0 {
		return nil
	}
	for _, source := range sources {
		for i, syntax := range source.syntax.Decls {
			d := &declaration{syntax: syntax, source: source, index: i}
			for n := range ast.Preorder(syntax) {
				d.nodes++
				if id, ok := n.(*ast.Ident); ok && !d.generic {
					d.generic = s.isInstance(id) || isTypeParameter(s.info.Defs[id])
				}
			}
			s.decls = append(s.decls, d)
		}
	}
	return s
}

func (s *subject) isInstance(id *ast.Ident) bool {
	_, ok := s.info.Instances[id]
	return ok
}

func isTypeParameter(obj types.Object) bool {
	name, ok := obj.(*types.TypeName)
	if ok {
		_, ok = name.Type().(*types.TypeParam)
	}
	return ok
}

// openSubject parses a surveyed package again, with room after each file.
// go/types compares positions to choose where to report a cycle, so a mutated
// file has to keep its place among the others.
func (p *program) openSubject(u *unit) (*subject, error) {
	fset := fileSetFrom(p.fset.Base())
	var sources []*source
	for _, path := range u.paths() {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		sources = append(sources, parse(fset, path, text))
		fset.AddFile("", -1, maxReplacement)
	}
	s := p.newSubject(u, fset, sources)
	if s == nil {
		return nil, fmt.Errorf("%s changed during the run", u.ImportPath)
	}
	s.link()
	return s, nil
}

// fileSetFrom returns a file set whose next file starts at base.
func fileSetFrom(base int) *token.FileSet {
	fset := token.NewFileSet()
	if base > fset.Base() {
		fset.AddFile("", base-1, 0)
	}
	return fset
}

// link records which declarations refer to each declaration and each import.
func (s *subject) link() {
	s.importUsers, s.pinned = map[*types.PkgName][]*declaration{}, map[*types.PkgName]bool{}
	add := func(list []*declaration, d *declaration) []*declaration {
		if len(list) > 0 && list[len(list)-1] == d {
			return list
		}
		return append(list, d)
	}
	for _, d := range s.decls {
		for n := range ast.Preorder(d.syntax) {
			id, _ := n.(*ast.Ident)
			switch obj := s.info.Uses[id].(type) {
			case nil:
			case *types.PkgName:
				if body := d.body(); body != nil && id.Pos() > body.Lbrace {
					s.importUsers[obj] = add(s.importUsers[obj], d)
				} else {
					s.pinned[obj] = true
				}
			default:
				if obj.Pkg() != s.types {
					continue
				}
				target := s.declarationAt(obj.Pos())
				target.referrers = add(target.referrers, d)
				f, inFunc := d.syntax.(*ast.FuncDecl)
				target.inHeader = target.inHeader || inFunc && id.Pos() < f.Type.End() && target != d
				// Instantiating a type instantiates its methods, so it counts as referring to them.
				if inFunc && f.Recv != nil && d.generic && id.Pos() < f.Name.Pos() {
					d.referrers = add(d.referrers, target)
				}
			}
		}
	}
}

func (s *subject) declarationAt(pos token.Pos) *declaration {
	return s.decls[sort.Search(len(s.decls), func(i int) bool { return s.decls[i].syntax.End() > pos })]
}

func (d *declaration) body() *ast.BlockStmt {
	if f, ok := d.syntax.(*ast.FuncDecl); ok {
		return f.Body
	}
	return nil
}
