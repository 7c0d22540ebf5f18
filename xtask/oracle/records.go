package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"io"
	"log"
	"slices"
	"strconv"
	"sync"
)

// writeTypes is the types command.
func writeTypes(out io.Writer, dir string, patterns []string, cgo bool) error {
	p, err := load(dir, patterns, true, fmt.Sprint("-compiled=", cgo))
	if err != nil {
		return err
	}
	var writing sync.Mutex
	visit := func(u *unit) error {
		sources, err := p.parse(u)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(u.paths(), u.owns) {
			p.checkDependency(u, sources)
			return nil
		}
		info := newInfo()
		var problems []problem
		u.types, problems = check(p.config(u), u.path(), p.fset, trees(sources), info)
		for _, e := range problems {
			if e.File == "" {
				log.Printf("%s: %s", u.ImportPath, e.Message)
			}
		}
		printer := newPrinter(p.fset)
		for _, s := range sources {
			if s.Name() == cgoFile || !u.owns(s.Name()) {
				continue
			}
			b := block{printer: printer, info: info, source: s, repeated: map[ast.Node]bool{}}
			b.fill(problems)
			writing.Lock()
			_, err := out.Write(b.text)
			writing.Unlock()
			if err != nil {
				return err
			}
		}
		return nil
	}
	return p.walk(visit, func(u *unit) { u.types = nil })
}

// A block gathers the records of one file. It walks the syntax rather than the
// maps of Info, which leaves out the nodes that go/types makes up.
type block struct {
	*printer
	info   *types.Info
	source *source
	text   []byte

	repeated   map[ast.Node]bool // const specs that the next spec repeats
	muteUntil  token.Pos         // the end of the latest such spec
	start, end token.Pos         // the latest E record
}

func (b *block) fill(problems []problem) {
	b.text = append(b.text, 'F')
	b.fields(b.source.Name())
	ast.Inspect(b.source.syntax, b.visit)
	for _, e := range slices.Concat(b.source.problems, problems) {
		if e.File == b.source.Name() {
			b.text = append(b.text, 'X')
			b.fields(strconv.Itoa(e.Line), e.Message)
		}
	}
}

func (b *block) fields(fields ...string) {
	for _, field := range fields {
		b.text = append(append(b.text, '\t'), field...)
	}
	b.text = append(b.text, '\n')
}

func (b *block) record(tag byte, start, end token.Pos, fields ...string) {
	b.text = strconv.AppendInt(append(b.text, tag, '\t'), int64(b.source.Offset(start)), 10)
	b.text = strconv.AppendInt(append(b.text, '\t'), int64(b.source.Offset(end)), 10)
	b.fields(fields...)
}

func (b *block) visit(n ast.Node) bool {
	if e, ok := n.(ast.Expr); ok {
		b.expression(e)
	}
	switch n := n.(type) {
	case *ast.GenDecl:
		for i := 1; n.Tok == token.CONST && i < len(n.Specs); i++ {
			if spec := n.Specs[i].(*ast.ValueSpec); spec.Type == nil && len(spec.Values) == 0 {
				b.repeated[n.Specs[i-1]] = true
			}
		}
	case *ast.ValueSpec:
		if b.repeated[n] {
			b.muteUntil = max(b.muteUntil, n.End())
		}
	case *ast.Ident:
		b.identifier(n)
	case *ast.SelectorExpr:
		b.selection(n)
	case *ast.CaseClause:
		if obj := b.info.Implicits[n]; obj != nil {
			b.record('M', n.Pos(), n.Pos(), obj.Name(), b.typ(obj.Type()))
		}
	}
	return true
}

func (b *block) expression(e ast.Expr) {
	tv, ok := b.info.Types[e]
	if !ok {
		return
	}
	start, end := e.Pos(), e.End()
	if start < b.muteUntil || start == b.start && end == b.end {
		return
	}
	b.start, b.end = start, end
	typ := "-"
	if !tv.IsVoid() && !tv.IsBuiltin() {
		typ = b.typ(tv.Type)
	}
	b.record('E', start, end, category(tv), typ, value(tv.Value))
}

// traits are the answers of go/types that tell the categories of expressions apart.
type traits struct{ void, typ, builtin, null, constant, addressable, assignable, hasOk bool }

// categories spells each variant of gosift's Category as the comparison expects it.
var categories = map[traits]string{
	{}:                                    "value",
	{hasOk: true}:                         "commaok",
	{assignable: true, hasOk: true}:       "mapindex",
	{addressable: true, assignable: true}: "var",
	{constant: true}:                      "const",
	{null: true}:                          "nil",
	{builtin: true}:                       "builtin",
	{typ: true}:                           "type",
	{void: true}:                          "void",
}

// category shows a combination that gosift has no variant for as it is, so that it differs.
func category(tv types.TypeAndValue) string {
	found := traits{
		tv.IsVoid(), tv.IsType(), tv.IsBuiltin(), tv.IsNil(),
		tv.Value != nil, tv.Addressable(), tv.Assignable(), tv.HasOk(),
	}
	if name, ok := categories[found]; ok {
		return name
	}
	return fmt.Sprintf("%+v", found)
}

func (b *block) identifier(id *ast.Ident) {
	switch obj := b.info.Defs[id].(type) {
	case nil:
	case *types.Label, *types.PkgName:
		b.record('D', id.Pos(), id.End(), b.object(obj), "-", "")
	case *types.Const:
		b.record('D', id.Pos(), id.End(), b.object(obj), b.typ(obj.Type()), value(obj.Val()))
	default:
		b.record('D', id.Pos(), id.End(), b.object(obj), b.typ(obj.Type()), "")
	}
	if obj := b.info.Uses[id]; obj != nil {
		b.record('U', id.Pos(), id.End(), b.object(obj))
	}
	if instance, ok := b.info.Instances[id]; ok {
		b.record('I', id.Pos(), id.End(), join(instance.TypeArgs.Types(), ";", b.typ), b.typ(instance.Type))
	}
}

var selectionKinds = [...]string{types.FieldVal: "field", types.MethodVal: "method", types.MethodExpr: "methodexpr"}

func (b *block) selection(e *ast.SelectorExpr) {
	selection := b.info.Selections[e]
	if selection == nil {
		return
	}
	path := selection.Index()
	if selection.Kind() != types.FieldVal {
		path = path[:len(path)-1] // a method's index depends on how go/types orders methods
	}
	indirect := "0"
	if selection.Indirect() {
		indirect = "1"
	}
	b.record('S', e.Pos(), e.End(), selectionKinds[selection.Kind()], join(slices.Values(path), ",", strconv.Itoa), indirect)
}
