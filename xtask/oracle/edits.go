package main

import (
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/version"
	"slices"
	"strings"
)

// The edits in this file need only syntax.

// rewrite replaces the site with one of the templates. An empty one deletes it.
func rewrite(templates ...string) func(site) *edit {
	return func(s site) *edit {
		template := s.oneOf(templates...)
		if template == "" {
			return s.splice(s.node.Pos(), s.node.End(), "")
		}
		return s.replace(s.node, s.expand(template))
	}
}

func toggle(prefix string) func(site) *edit {
	return func(s site) *edit {
		text, had := strings.CutPrefix(s.textOf(s.node), prefix)
		if !had {
			text = prefix + text
		}
		return s.replace(s.node, text)
	}
}

// dropItem deletes the site together with its comma, if it has one.
func dropItem(s site) *edit {
	start, end := s.node.Pos(), s.node.End()
	if strings.HasPrefix(s.between(end, end+1), ",") {
		end++
	} else if i := slices.Index(s.siblings, s.node); i > 0 {
		if previous := s.siblings[i-1].End(); s.between(previous, previous+1) == "," {
			start = previous
		}
	}
	return s.splice(start, end, "")
}

// dropSpareItem is for lists that the grammar does not allow to be empty.
func dropSpareItem(s site) *edit {
	if len(s.siblings) < 2 {
		return nil
	}
	return dropItem(s)
}

// dropTypeArgument also drops the brackets that would be left empty.
func dropTypeArgument(s site) *edit {
	if len(s.siblings) > 1 {
		return dropItem(s)
	}
	start, end := s.node.Pos()-1, s.node.End()+1
	if text := s.between(start, end); text[0] != '[' || text[len(text)-1] != ']' {
		return nil
	}
	return s.splice(start, end, "")
}

// swapItems exchanges the site with one of the next few in its list.
func swapItems(s site) *edit {
	later := s.siblings[slices.Index(s.siblings, s.node)+1:]
	other := pick(s.random, later[:min(3, len(later))])
	if other == nil {
		return nil
	}
	return s.exchange(s.node, other)
}

func (s site) exchange(a, b ast.Node) *edit {
	return s.splice(a.Pos(), b.End(), s.textOf(b)+s.between(a.End(), b.Pos())+s.textOf(a))
}

// unwrap replaces the site with one of its operands.
func unwrap(s site) *edit {
	var parts []ast.Expr
	switch n := s.node.(type) {
	case *ast.StarExpr:
		parts = append(parts, n.X)
	case *ast.UnaryExpr:
		parts = append(parts, n.X)
	case *ast.BinaryExpr:
		parts = append(parts, n.X, n.Y)
	case *ast.SelectorExpr:
		parts = append(parts, n.X, n.Sel)
	case *ast.IndexExpr:
		parts = append(parts, n.X)
	case *ast.IndexListExpr:
		parts = append(parts, n.X)
	case *ast.SliceExpr:
		parts = append(parts, n.X)
	case *ast.TypeAssertExpr:
		parts = append(parts, n.X)
	case *ast.CallExpr:
		parts = append(append(parts, n.Fun), n.Args...)
	case *ast.KeyValueExpr:
		parts = append(parts, n.Value)
	case *ast.ArrayType:
		parts = append(parts, n.Elt)
	case *ast.MapType:
		parts = append(parts, n.Key, n.Value)
	case *ast.ChanType:
		parts = append(parts, n.Value)
	case *ast.CompositeLit:
		return s.splice(n.Pos(), n.Lbrace, "")
	default:
		return nil
	}
	return s.replace(s.node, s.textOf(pick(s.random, parts)))
}

func (s site) replaceToken(at token.Pos, old token.Token, text string) *edit {
	return s.splice(at, at+token.Pos(len(old.String())), text)
}

var operatorFamilies = [][]string{
	{"+", "-", "*", "/", "%", "&", "|", "^", "&^", "<<", ">>"},
	{"==", "!=", "<", "<=", ">", ">="},
	{"&&", "||"},
}

func swapOperator(s site) *edit {
	if n, ok := s.node.(*ast.UnaryExpr); ok {
		return s.replaceToken(n.OpPos, n.Op, s.oneOf("+", "-", "!", "^", "&", "*", "<-", "~"))
	}
	n := s.node.(*ast.BinaryExpr)
	family := slices.IndexFunc(operatorFamilies, func(family []string) bool { return slices.Contains(family, n.Op.String()) })
	if s.random.IntN(3) == 0 {
		family = s.random.IntN(len(operatorFamilies))
	}
	return s.replaceToken(n.OpPos, n.Op, s.oneOf(operatorFamilies[family]...))
}

func swapOperands(s site) *edit {
	if n, ok := s.node.(*ast.BinaryExpr); ok {
		return s.exchange(n.X, n.Y)
	}
	return nil
}

func channelDirection(s site) *edit {
	n := s.node.(*ast.ChanType)
	return s.splice(n.Pos(), n.Value.Pos(), s.oneOf("chan ", "<-chan ", "chan<- "))
}

func addArgument(s site) *edit {
	n := s.node.(*ast.CallExpr)
	text := s.expand(s.oneOf("$V", "$L", "$E"))
	if text == "" {
		return nil
	}
	if len(n.Args) == 0 {
		return s.insert(n.Lparen+1, text)
	}
	return s.insert(pick(s.random, n.Args).End(), ", "+text)
}

func addKey(s site) *edit {
	if _, keyed := s.node.(*ast.KeyValueExpr); keyed {
		return nil
	}
	return rewrite("0: $x", "1: $x", "$L: $x", "$V: $x")(s)
}

func variadicCall(s site) *edit {
	n := s.node.(*ast.CallExpr)
	switch {
	case n.Ellipsis.IsValid():
		return s.replaceToken(n.Ellipsis, token.ELLIPSIS, "")
	case len(n.Args) > 0:
		return s.insert(n.Args[len(n.Args)-1].End(), " ...") // the space keeps a number from taking a dot
	}
	return nil
}

func variadicParameter(s site) *edit {
	switch t := s.node.(*ast.Field).Type.(type) {
	case *ast.Ellipsis:
		return s.splice(t.Pos(), t.Elt.Pos(), s.oneOf("", "[]"))
	case *ast.ArrayType:
		return s.splice(t.Pos(), t.Elt.Pos(), "...")
	default:
		return s.insert(t.Pos(), "...")
	}
}

func changeResults(s site) *edit {
	n := s.node.(*ast.FuncType)
	if n.Results.NumFields() == 0 {
		return s.splice(n.Params.End(), n.End(), " "+s.someType())
	}
	list := n.Results.List
	old := s.between(list[0].Pos(), list[len(list)-1].End())
	added := s.someType()
	if len(list[0].Names) > 0 {
		added = "_ " + added
	}
	return s.splice(n.Params.End(), n.End(), s.oneOf("", " ("+old+", "+added+")", " (_ "+s.textOf(list[0].Type)+")"))
}

func dropBody(s site) *edit {
	if body := s.decl.body(); body != nil {
		return s.splice(body.Pos(), body.End(), s.oneOf("", "{}"))
	}
	return nil
}

func aliasOrDefinition(s site) *edit {
	n := s.node.(*ast.TypeSpec)
	if n.Assign.IsValid() {
		return s.replaceToken(n.Assign, token.ASSIGN, "")
	}
	return s.insert(n.Type.Pos(), "= ")
}

func constOrVar(s site) *edit {
	n := s.node.(*ast.GenDecl)
	return s.replaceToken(n.TokPos, n.Tok, s.oneOf("const", "var"))
}

// instantiate spells name with its own type parameters as arguments, each with the prefix.
func instantiate(name *ast.Ident, parameters *ast.FieldList, prefix string) string {
	if parameters == nil {
		return name.Name
	}
	var arguments []string
	for _, field := range parameters.List {
		for _, parameter := range field.Names {
			arguments = append(arguments, prefix+parameter.Name)
		}
	}
	return name.Name + "[" + strings.Join(arguments, ", ") + "]"
}

func recursiveType(s site) *edit {
	n := s.node.(*ast.TypeSpec)
	self := instantiate(n.Name, n.TypeParams, s.oneOf("", "", "*"))
	shape := fmt.Sprintf(s.oneOf("%s", "%s", "[1]%s", "*%s", "[]%s", "map[%s]int", "func(%s)", "struct{ f %s }", "[len(%s{})]int"), self)
	switch t := n.Type.(type) {
	case *ast.StructType:
		return s.insert(t.Fields.Opening+1, " _ "+shape+";")
	case *ast.InterfaceType:
		return s.insert(t.Methods.Opening+1, s.oneOf(" "+self+";", " Fresh() "+shape+";", " int | "+shape+";"))
	}
	return s.replace(n.Type, shape)
}

func recursiveInstantiation(s site) *edit {
	n := s.node.(*ast.FuncDecl)
	if n.Type.TypeParams == nil || n.Body == nil {
		return nil
	}
	return s.insert(n.Body.Lbrace+1, " _ = "+instantiate(n.Name, n.Type.TypeParams, s.oneOf("", "*", "[]"))+";")
}

func makeGeneric(s site) *edit {
	var name *ast.Ident
	switch n := s.node.(type) {
	case *ast.FuncDecl:
		if n.Type.TypeParams == nil {
			name = n.Name
		}
	case *ast.GenDecl:
		if spec, ok := pick(s.random, n.Specs).(*ast.TypeSpec); ok && spec.TypeParams == nil {
			name = spec.Name
		}
	}
	if name == nil {
		return nil
	}
	return s.insert(name.End(), "["+s.oneOf("Fresh", "_", "string", "int")+" any]")
}

func addImport(s site) *edit {
	text := s.expand(s.oneOf("$P", "$P", "_ $P", ". $P", "fresh $P"))
	if text == "" {
		return nil
	}
	return s.insert(s.decl.syntax.End(), "\nimport "+text)
}

func renameImport(s site) *edit {
	n := s.node.(*ast.ImportSpec)
	return s.splice(n.Pos(), n.Path.Pos(), s.expand(s.oneOf("_ ", ". ", "fresh ", "init ", "$N ", "")))
}

func dropLabel(s site) *edit {
	for n := range ast.Preorder(s.node) {
		switch n := n.(type) {
		case *ast.LabeledStmt:
			return s.splice(n.Pos(), n.Colon+1, "")
		case *ast.BranchStmt:
			if n.Label != nil {
				return s.splice(n.Label.Pos(), n.Label.End(), "")
			}
		}
	}
	return nil
}

func defineOrAssign(s site) *edit {
	n := s.node.(*ast.AssignStmt)
	return s.replaceToken(n.TokPos, n.Tok, s.oneOf(":=", "="))
}

func assignmentOperator(s site) *edit {
	n := s.node.(*ast.AssignStmt)
	if n.Tok == token.DEFINE {
		return nil
	}
	return s.replaceToken(n.TokPos, n.Tok, s.oneOf(operatorFamilies[0]...)+"=")
}

func defineToDeclaration(s site) *edit {
	n := s.node.(*ast.AssignStmt)
	if n.Tok != token.DEFINE {
		return nil
	}
	names := s.between(n.Pos(), n.TokPos)
	return s.splice(n.Pos(), n.TokPos+1, s.oneOf("var "+names, "const "+names, "var "+names+s.someType()+" "))
}

func rangeVariables(s site) *edit {
	n := s.node.(*ast.RangeStmt)
	key, val := "_", "_"
	if n.Key != nil {
		key = s.textOf(n.Key)
	}
	if n.Value != nil {
		val = s.textOf(n.Value)
	}
	both := key + ", " + val
	return s.splice(n.For, n.Range, "for "+s.oneOf("", key+" := ", val+" := ", both+" := ", both+" = ", val+", "+key+" := ", both+", _ := "))
}

// someToken returns the range of one of the site's tokens.
func (s site) someToken() (start, end token.Pos) {
	text := []byte(s.textOf(s.node))
	file := token.NewFileSet().AddFile("", -1, len(text))
	var lexer scanner.Scanner
	lexer.Init(file, text, nil, 0)
	var ranges [][2]token.Pos
	for pos, kind, spelling := lexer.Scan(); kind != token.EOF; pos, kind, spelling = lexer.Scan() {
		if spelling == "\n" {
			continue // an implied semicolon
		}
		if spelling == "" {
			spelling = kind.String()
		}
		start := s.node.Pos() + token.Pos(file.Offset(pos))
		ranges = append(ranges, [2]token.Pos{start, start + token.Pos(len(spelling))})
	}
	chosen := pick(s.random, ranges)
	return chosen[0], chosen[1]
}

func deleteToken(s site) *edit {
	start, end := s.someToken()
	return s.splice(start, end, " ")
}

var strayTokens = strings.Fields(`( ) [ ] { } , ; : . ... * & - ! ~ | <- = := ++ _ x 0 "" func type var chan range else case struct`)

func insertToken(s site) *edit {
	start, _ := s.someToken()
	return s.insert(start, " "+s.oneOf(strayTokens...)+" ")
}

// Each of these is the last version without some feature of the language.
var oldVersions = []string{"1.8", "1.12", "1.13", "1.16", "1.17", "1.19", "1.20", "1.21", "1.22", "1.23", "1.25", "1.26"}

func lowerGoLine(s site) *edit {
	u := s.unit
	lowered := s.oneOf(oldVersions...)
	// This changes no declaration, so it does not count towards the generic share.
	if s.decl.generic || u.Standard || u.Module == nil || !u.Module.Main || version.Compare("go"+lowered, u.language) >= 0 {
		return nil
	}
	return &edit{Go: lowered}
}
