package main

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// The edits in this file consult types, so that their mutants are nearly or wholly right.

func sameKind(a, b types.Object) bool { return objectKind(a) == objectKind(b) }

func sameType(a, b types.Object) bool {
	return isValue(a) && isValue(b) && types.Identical(a.Type(), b.Type())
}

func swapName(alike func(a, b types.Object) bool) func(site) *edit {
	return func(s site) *edit {
		old := s.info.Uses[s.node.(*ast.Ident)]
		if old == nil {
			return nil
		}
		return s.replace(s.node, s.visible(func(obj types.Object) bool { return obj != old && alike(old, obj) }))
	}
}

// members lists the fields and methods of t, promoted and inaccessible ones included.
func members(t types.Type) []types.Object {
	var found []types.Object
	seen := map[types.Type]bool{}
	for queue := []types.Type{t}; len(queue) > 0; queue = queue[1:] {
		t := types.Unalias(queue[0])
		if pointer, ok := t.(*types.Pointer); ok {
			t = types.Unalias(pointer.Elem())
		}
		key := t
		named, isNamed := t.(*types.Named)
		if isNamed {
			key = named.Origin()
		}
		if seen[key] {
			continue
		}
		seen[key] = true
		if isNamed {
			for method := range named.Methods() {
				found = append(found, method)
			}
		}
		switch t := t.Underlying().(type) {
		case *types.Interface:
			for method := range t.Methods() {
				found = append(found, method)
			}
		case *types.Struct:
			for field := range t.Fields() {
				found = append(found, field)
				if field.Embedded() {
					queue = append(queue, field.Type())
				}
			}
		}
	}
	return found
}

// selectable lists what might follow "e.".
func (s site) selectable(e ast.Expr) []types.Object {
	id, _ := e.(*ast.Ident)
	if pkg, ok := s.info.Uses[id].(*types.PkgName); ok {
		var exported []types.Object
		scope := pkg.Imported().Scope()
		for _, name := range scope.Names() {
			if ast.IsExported(name) {
				exported = append(exported, scope.Lookup(name))
			}
		}
		return exported
	}
	if t := s.info.TypeOf(e); t != nil {
		return members(t)
	}
	return nil
}

func swapSelector(alike func(a, b types.Object) bool) func(site) *edit {
	return func(s site) *edit {
		n := s.node.(*ast.SelectorExpr)
		old := s.info.Uses[n.Sel]
		others := slices.DeleteFunc(s.selectable(n.X), func(obj types.Object) bool { return !alike(old, obj) })
		if len(others) == 0 {
			return nil
		}
		return s.replace(n.Sel, pick(s.random, others).Name())
	}
}

func addSelector(s site) *edit {
	member := pick(s.random, s.selectable(s.node.(ast.Expr)))
	if member == nil {
		return nil
	}
	return s.insert(s.node.End(), "."+member.Name())
}

func swapKey(s site) *edit {
	key := s.node.(*ast.KeyValueExpr).Key
	if other := s.nearby(keyedElement); s.random.IntN(3) > 0 {
		if name, _, _ := strings.Cut(other, ":"); !strings.ContainsAny(name, "\"`'[{") {
			return s.replace(key, name)
		}
	}
	return s.replace(key, s.expand(s.oneOf("$V", "$L", "$E")))
}

func underlyingType(s site) *edit {
	t := s.info.TypeOf(s.node.(ast.Expr))
	if t == t.Underlying() {
		return nil
	}
	return s.replace(s.node, s.spell(t.Underlying()))
}

// addMethod often reuses the name of a field or method, to clash with it or to hide it.
func addMethod(s site) *edit {
	n := s.node.(*ast.TypeSpec)
	if decl, ok := s.decl.syntax.(*ast.GenDecl); !ok || !slices.Contains(decl.Specs, ast.Spec(n)) {
		return nil
	}
	name := s.oneOf("Fresh", "_", "String", "Error")
	if member := pick(s.random, members(s.info.Defs[n.Name].Type())); member != nil && s.random.IntN(2) == 0 {
		name = member.Name()
	}
	return s.insert(s.decl.syntax.End(), "\nfunc ("+s.oneOf("", "*")+instantiate(n.Name, n.TypeParams, "")+") "+name+"() {}")
}

// recursiveInitializer mentions the name being declared, or a function that may lead back to it.
func recursiveInitializer(s site) *edit {
	spec, ok := pick(s.random, s.node.(*ast.GenDecl).Specs).(*ast.ValueSpec)
	if !ok || len(spec.Values) == 0 {
		return nil
	}
	self, old := spec.Names[0].Name, spec.Values[0]
	s.node = old
	mentions := []string{self}
	for _, d := range s.decl.referrers {
		if f, ok := d.syntax.(*ast.FuncDecl); ok && f.Recv == nil {
			mentions = append(mentions, f.Name.Name)
		} else if ok {
			mentions = append(mentions, "("+types.ExprString(f.Recv.List[0].Type)+")."+f.Name.Name)
		}
	}
	indirect := "func() $t { _ = " + s.oneOf(mentions...) + "; return $x }()"
	return s.replace(old, s.expand(s.oneOf(self, "$x + "+self, indirect, indirect)))
}

// explicitTypeArguments writes out the first few inferred arguments, at times with one changed.
func explicitTypeArguments(s site) *edit {
	var arguments []string
	for t := range s.info.Instances[lastName(s.node)].TypeArgs.Types() {
		arguments = append(arguments, s.spell(t))
	}
	arguments = arguments[:1+s.random.IntN(len(arguments))]
	if s.random.IntN(2) == 0 {
		arguments[s.random.IntN(len(arguments))] = s.someType()
	}
	return s.insert(s.node.End(), "["+strings.Join(arguments, ", ")+"]")
}
