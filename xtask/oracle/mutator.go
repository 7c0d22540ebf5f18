package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxReplacement bounds how much a file can grow.
const maxReplacement = 16 << 10

// A mutator draws distinct mutants of one package.
type mutator struct {
	*subject
	random *rand.Rand
	sites  map[bool]*siteIndex // by whether the declaration is generic
	seen   map[change]bool
}

type change struct {
	source *source
	edit
}

func newMutator(s *subject, random *rand.Rand) *mutator {
	m := &mutator{s, random, map[bool]*siteIndex{false: {}, true: {}}, map[change]bool{}}
	var fileDecls []ast.Node
	for _, d := range s.decls {
		if d.index == 0 {
			fileDecls = nodes(d.source.syntax.Decls)
		}
		indexer{m, m.sites[d.generic], d}.index(fileDecls)
	}
	return m
}

// draw returns count mutants, or fewer if the pool runs dry.
func (m *mutator) draw(generic bool, count int) []*mutant {
	const operatorTries, siteTries = 1000, 8
	var mutants []*mutant
	for failures := 0; len(mutants) < count && failures < operatorTries; failures++ {
		op := weighted(m.random, operators, func(op operator) float64 { return op.weight })
		sites := m.sites[generic][op.role]
		for range min(siteTries, len(sites)) {
			s := pick(m.random, sites)
			if e := op.apply(s); e != nil && m.admit(s.decl.source, *e) {
				mutants = append(mutants, &mutant{File: s.decl.source.Name(), edit: *e, Operator: op.name, Generic: generic, decl: s.decl})
				failures = 0
				break
			}
		}
	}
	return mutants
}

// admit accepts an edit once, if it changes anything.
func (m *mutator) admit(source *source, e edit) bool {
	key := change{source, e}
	if e.Go != "" {
		key.source = nil
	} else if len(e.Text) > maxReplacement || e.Text == string(source.text[e.Start:e.End]) {
		return false
	}
	fresh := !m.seen[key]
	m.seen[key] = true
	return fresh
}

// pick returns the zero value if there are no items.
func pick[T any](random *rand.Rand, items []T) (item T) {
	if len(items) > 0 {
		item = items[random.IntN(len(items))]
	}
	return item
}

func weighted[T any](random *rand.Rand, items []T, weight func(T) float64) (chosen T) {
	total := 0.0
	for _, item := range items {
		total += weight(item)
	}
	rest := random.Float64() * total
	for _, item := range items {
		if w := weight(item); w > 0 {
			chosen = item
			if rest -= w; rest < 0 {
				break
			}
		}
	}
	return chosen
}

func (s site) oneOf(choices ...string) string { return pick(s.random, choices) }

func (s site) between(start, end token.Pos) string {
	source := s.decl.source
	return string(source.text[source.Offset(start):source.Offset(end)])
}

func (s site) textOf(n ast.Node) string { return s.between(n.Pos(), n.End()) }

func (s site) splice(start, end token.Pos, text string) *edit {
	return &edit{Start: s.decl.source.Offset(start), End: s.decl.source.Offset(end), Text: text}
}

func (s site) insert(at token.Pos, text string) *edit { return s.splice(at, at, text) }

// replace gives up on empty text, which is how a search says that it found nothing.
func (s site) replace(n ast.Node, text string) *edit {
	if text == "" {
		return nil
	}
	return s.splice(n.Pos(), n.End(), text)
}

// visible returns the name of an object in scope that passes the test, or "".
// Choosing the scope first keeps the package's many names from drowning the locals.
func (s site) visible(test func(types.Object) bool) string {
	pos := s.node.Pos()
	inner := s.types.Scope().Innermost(pos)
	var scopes [][]string
	for scope := inner; scope != nil; scope = scope.Parent() {
		names := slices.DeleteFunc(scope.Names(), func(name string) bool {
			obj := scope.Lookup(name)
			_, found := inner.LookupParent(name, pos)
			return found != obj || !test(obj)
		})
		if len(names) > 0 {
			scopes = append(scopes, names)
		}
	}
	return pick(s.random, pick(s.random, scopes))
}

func is[O types.Object](obj types.Object) bool {
	_, ok := obj.(O)
	return ok
}

func isValue(obj types.Object) bool {
	return is[*types.Var](obj) || is[*types.Const](obj) || is[*types.Func](obj)
}

// nearby returns the text of a node of the same declaration in the given role, or "".
func (s site) nearby(r role) string {
	sites := s.sites[s.decl.generic][r]
	search := func(pos token.Pos) int {
		i, _ := slices.BinarySearchFunc(sites, pos, func(other site, pos token.Pos) int { return int(other.decl.syntax.Pos() - pos) })
		return i
	}
	other := pick(s.random, sites[search(s.decl.syntax.Pos()):search(s.decl.syntax.End())])
	if other.node == nil {
		return ""
	}
	return s.textOf(other.node)
}

// ownType spells the type of the site's expression, if it has one that can be written.
func (s site) ownType() string {
	e, _ := s.node.(ast.Expr)
	t := s.info.TypeOf(e)
	if _, isTuple := t.(*types.Tuple); t == nil || isTuple || t == types.Typ[types.UntypedNil] {
		return ""
	}
	return s.spell(types.Default(t))
}

func (s site) spell(t types.Type) string {
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg == s.types {
			return ""
		}
		return pkg.Name()
	})
}

func (s site) someType() string {
	switch s.random.IntN(5) {
	case 0, 1:
		return s.visible(is[*types.TypeName])
	case 2, 3:
		if text := s.nearby(typeExpression); text != "" && !strings.HasPrefix(text, "...") {
			return text
		}
	}
	return s.oneOf(commonTypes...)
}

var placeholder = regexp.MustCompile(`\$[A-Za-z]`)

// expand fills in a template, and returns "" if a placeholder has nothing to stand for.
func (s site) expand(template string) string {
	complete := true
	text := placeholder.ReplaceAllStringFunc(template, func(name string) string {
		text := s.fill(name[1])
		complete = complete && text != ""
		return text
	})
	if !complete {
		return ""
	}
	return text
}

func (s site) fill(placeholder byte) string {
	switch placeholder {
	case 'x': // the site itself
		return s.textOf(s.node)
	case 't': // its type
		return s.ownType()
	case 'T': // some type
		return s.someType()
	case 'V': // a named value in scope
		return s.visible(isValue)
	case 'F': // a function in scope
		return s.visible(is[*types.Func])
	case 'N': // any name in scope
		return s.visible(func(types.Object) bool { return true })
	case 'E': // an expression of the same declaration
		return s.nearby(valueExpression)
	case 'B': // a label of the same declaration
		return s.nearby(label)
	case 'L': // a literal
		return s.oneOf(literals...)
	case 'C': // a constraint
		return s.expand(s.oneOf(constraints...))
	case 'P': // the quoted path of a package that this one imports
		if spec := pick(s.random, pick(s.random, s.sources).syntax.Imports); spec != nil {
			return spec.Path.Value
		}
		return ""
	}
	panic("unknown placeholder " + strconv.QuoteRune(rune(placeholder)))
}
