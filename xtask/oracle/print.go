package main

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"hash/fnv"
	"iter"
	"math"
	"path/filepath"
	"slices"
	"strings"
)

// A printer spells types and objects canonically, and remembers the results.
type printer struct {
	fset    *token.FileSet
	types   map[types.Type]string
	objects map[types.Object]string
}

func newPrinter(fset *token.FileSet) *printer {
	return &printer{fset, map[types.Type]string{}, map[types.Object]string{}}
}

func (p *printer) typ(t types.Type) string {
	text, ok := p.types[t]
	if !ok {
		p.types[t] = "invalid type" // only an invalid type can reach itself without a name
		text = p.spell(types.Unalias(t))
		p.types[t] = text
	}
	return text
}

func (p *printer) spell(t types.Type) string {
	switch t := t.(type) {
	case nil:
		return "invalid type"
	case *types.Basic:
		return types.Typ[t.Kind()].String()
	case *types.Named:
		name := t.Obj().Name()
		if pkg := t.Obj().Pkg(); pkg != nil {
			name = pkg.Path() + "." + name
		}
		if t.TypeArgs().Len() > 0 {
			name += "[" + join(t.TypeArgs().Types(), ",", p.typ) + "]"
		}
		return name
	case *types.TypeParam:
		return t.Obj().Name()
	case *types.Pointer:
		return "*" + p.typ(t.Elem())
	case *types.Slice:
		return "[]" + p.typ(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), p.typ(t.Elem()))
	case *types.Map:
		return "map[" + p.typ(t.Key()) + "]" + p.typ(t.Elem())
	case *types.Chan:
		return channelKeywords[t.Dir()] + "(" + p.typ(t.Elem()) + ")"
	case *types.Tuple:
		return p.tuple(t, false)
	case *types.Signature:
		return "func" + p.signature(t)
	case *types.Struct:
		return p.structure(t)
	case *types.Interface:
		return p.iface(t)
	case *types.Union:
		return join(t.Terms(), "|", func(term *types.Term) string {
			if term.Tilde() {
				return "~" + p.typ(term.Type())
			}
			return p.typ(term.Type())
		})
	}
	panic(fmt.Sprintf("unknown kind of type %T", t))
}

var channelKeywords = [...]string{types.SendRecv: "chan", types.SendOnly: "chan<-", types.RecvOnly: "<-chan"}

func join[T any](items iter.Seq[T], separator string, spell func(T) string) string {
	var parts []string
	for item := range items {
		parts = append(parts, spell(item))
	}
	return strings.Join(parts, separator)
}

func (p *printer) tuple(t *types.Tuple, variadic bool) string {
	parts := make([]string, t.Len())
	for i := range parts {
		element := t.At(i).Type()
		if variadic && i == len(parts)-1 {
			parts[i] = "..."
			if slice, ok := types.Unalias(element).(*types.Slice); ok {
				element = slice.Elem()
			}
		}
		parts[i] += p.typ(element)
	}
	return "(" + strings.Join(parts, ",") + ")"
}

func (p *printer) signature(t *types.Signature) string {
	text := p.tuple(t.Params(), t.Variadic()) + p.tuple(t.Results(), false)
	if t.TypeParams().Len() == 0 {
		return text
	}
	return "[" + join(t.TypeParams().TypeParams(), ",", func(t *types.TypeParam) string { return t.Obj().Name() }) + "]" + text
}

func (p *printer) structure(t *types.Struct) string {
	parts := make([]string, t.NumFields())
	for i := range parts {
		field := t.Field(i)
		parts[i] = field.Name() + " " + p.typ(field.Type())
		if field.Embedded() {
			parts[i] = "embedded:" + parts[i]
		}
		if tag := t.Tag(i); tag != "" {
			parts[i] += fmt.Sprintf(` "%x"`, tag)
		}
	}
	return "struct{" + strings.Join(parts, ";") + "}"
}

func (p *printer) iface(t *types.Interface) string {
	var parts []string
	byName := func(a, b *types.Func) int { return strings.Compare(a.Name(), b.Name()) }
	for _, method := range slices.SortedStableFunc(t.ExplicitMethods(), byName) {
		parts = append(parts, method.Name()+p.signature(method.Signature()))
	}
	for embedded := range t.EmbeddedTypes() {
		parts = append(parts, p.typ(embedded))
	}
	return "interface{" + strings.Join(parts, ";") + "}"
}

func (p *printer) object(obj types.Object) string {
	text, ok := p.objects[obj]
	if !ok {
		text = objectKind(obj) + " " + obj.Name() + " " + p.where(origin(obj))
		p.objects[obj] = text
	}
	return text
}

func (p *printer) where(obj types.Object) string {
	if name, ok := obj.(*types.PkgName); ok {
		return name.Imported().Path()
	}
	if !obj.Pos().IsValid() {
		return "-"
	}
	file := p.fset.File(obj.Pos())
	if file.Name() == cgoFile {
		return "C"
	}
	return fmt.Sprintf("%s:%d", filepath.Base(file.Name()), file.Offset(obj.Pos()))
}

// origin undoes the instantiation of a field or method.
func origin(obj types.Object) types.Object {
	switch obj := obj.(type) {
	case *types.Var:
		return obj.Origin()
	case *types.Func:
		return obj.Origin()
	}
	return obj
}

func objectKind(obj types.Object) string {
	switch obj := obj.(type) {
	case *types.Const:
		return "const"
	case *types.Var:
		if obj.IsField() {
			return "field"
		}
		return "var"
	case *types.Func:
		return "func"
	case *types.TypeName:
		return "type"
	case *types.Label:
		return "label"
	case *types.PkgName:
		return "package"
	case *types.Builtin:
		return "builtin"
	case *types.Nil:
		return "nil"
	}
	panic(fmt.Sprintf("unknown kind of object %T", obj))
}

// value ignores how go/constant represents a number, which another checker need not imitate.
func value(v constant.Value) string {
	if v == nil {
		return ""
	}
	switch v.Kind() {
	case constant.Unknown:
		return "unknown"
	case constant.Bool:
		return v.String()
	case constant.String:
		text := constant.StringVal(v)
		return fmt.Sprintf("s%d:%016x", len(text), hash(text))
	}
	if imaginary := constant.Imag(v); constant.Sign(imaginary) != 0 {
		return "c" + nearestFloat(constant.Real(v)) + "," + nearestFloat(imaginary)
	}
	return realNumber(constant.Real(v))
}

func realNumber(v constant.Value) string {
	// ToInt forgives a small rounding error, hence the comparison.
	if n := constant.ToInt(v); n.Kind() == constant.Int && constant.BitLen(n) <= 512 && constant.Compare(n, token.EQL, v) {
		return n.ExactString()
	}
	return nearestFloat(v)
}

func nearestFloat(v constant.Value) string {
	nearest, _ := constant.Float64Val(v)
	return fmt.Sprintf("f%016x", math.Float64bits(nearest))
}

func hash(text string) uint64 {
	h := fnv.New64a()
	h.Write([]byte(text))
	return h.Sum64()
}
