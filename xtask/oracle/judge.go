package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
)

// judge returns a mutant's errors. With quick set, it leaves out the function
// bodies that cannot affect them. It fails if go/types panics, as it does on
// a few invalid recursive types.
func (s *subject) judge(m *mutant, quick bool) (_ []problem, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("no verdict on %s with %s: panic: %v", m.File, m.edit, cause)
		}
	}()
	original := m.decl.source
	text := slices.Concat(original.text[:m.Start], []byte(m.Text), original.text[m.End:])
	fset := fileSetFrom(original.Base())
	changed := parse(fset, original.Name(), text)
	if len(changed.problems) > 0 {
		return changed.problems, nil
	}
	var needed map[*declaration]bool
	if quick {
		needed = s.neededBodies(m, changed)
	}
	var files []*ast.File
	decls := s.decls
	for _, source := range s.sources {
		syntax := changed.syntax
		if source != original {
			syntax = source.syntax
			fset.AddExistingFiles(source.File)
		}
		if needed != nil && !slices.ContainsFunc(syntax.Imports, isDotImport) {
			syntax = blank(syntax, func(i int) bool { return needed[decls[i]] })
		}
		decls = decls[len(source.syntax.Decls):]
		files = append(files, syntax)
	}
	config := s.config
	if m.Go != "" {
		config.GoVersion = "go" + m.Go
	}
	_, problems := check(config, s.unit.path(), fset, files, nil)
	return problems, nil
}

// Uses of a dot import are not tracked, so its file stays whole.
func isDotImport(spec *ast.ImportSpec) bool {
	return spec.Name != nil && spec.Name.Name == "."
}

// neededBodies returns the declarations whose bodies can bear on the verdict, or nil for all.
//
// The package had no errors, so a change within one function can cause one
// elsewhere in only three ways: the function's signature no longer suits code
// that depends on it; it closes a cycle of initialization or instantiation; or
// an import loses its last use. The first two involve only declarations that
// lead to the function by references. For the third, every import keeps one
// use outside the function if it has any.
func (s *subject) neededBodies(m *mutant, changed *source) map[*declaration]bool {
	d := m.decl
	before, ok := d.syntax.(*ast.FuncDecl)
	if !ok || before.Body == nil || len(changed.syntax.Decls) != len(d.source.syntax.Decls) {
		return nil
	}
	after, ok := changed.syntax.Decls[d.index].(*ast.FuncDecl)
	growth := token.Pos(len(m.Text) - (m.End - m.Start))
	start, end := d.source.Pos(m.Start), d.source.Pos(m.End)
	if !ok || end >= before.End() || after.End() != before.End()+growth || after.Name.Name != before.Name.Name {
		return nil
	}
	inBody := start > before.Body.Lbrace
	// A method's signature also decides, without any reference, which interfaces its type implements.
	if !inBody && (before.Recv != nil || start < before.Name.End()) {
		return nil
	}

	needed := map[*declaration]bool{d: true}
	initializes := false
	for queue := []*declaration{d}; len(queue) > 0; queue = queue[1:] {
		_, isFunc := queue[0].syntax.(*ast.FuncDecl)
		initializes = initializes || !isFunc
		for _, referrer := range queue[0].referrers {
			if !needed[referrer] {
				needed[referrer] = true
				queue = append(queue, referrer)
			}
		}
	}
	// Through an array length, the signature may be part of a method's.
	if !inBody && (initializes || d.inHeader) {
		return nil
	}
	if inBody && !initializes && !d.generic {
		needed = map[*declaration]bool{d: true}
	}
	for name, users := range s.importUsers {
		others := slices.DeleteFunc(slices.Clone(users), func(user *declaration) bool { return user == d })
		// The use that pins an import may be in the signature that has changed.
		if len(others) > 0 && !(s.pinned[name] && (inBody || others[0].source != d.source)) {
			needed[slices.MinFunc(others, func(a, b *declaration) int { return cmp.Compare(a.nodes, b.nodes) })] = true
		}
	}
	return needed
}

// blank copies a file with "for {}", which suits any signature, for each body that it need not keep.
func blank(file *ast.File, keep func(index int) bool) *ast.File {
	blanked := *file
	blanked.Decls = slices.Clone(file.Decls)
	for i, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.Body != nil && !keep(i) {
			left, right := f.Body.Lbrace, f.Body.Rbrace
			loop := &ast.ForStmt{For: left, Body: &ast.BlockStmt{Lbrace: left, Rbrace: right}}
			hollow := *f
			hollow.Body = &ast.BlockStmt{Lbrace: left, List: []ast.Stmt{loop}, Rbrace: right}
			blanked.Decls[i] = &hollow
		}
	}
	return &blanked
}
