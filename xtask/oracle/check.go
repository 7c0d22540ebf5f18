package main

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"
)

// A problem is a parse or type error at a physical position.
type problem struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Message string `json:"message"`
	offset  int
}

func problemAt(fset *token.FileSet, pos token.Pos, message string) problem {
	at := fset.PositionFor(pos, false)
	return problem{at.Filename, at.Line, oneLine(message), at.Offset}
}

var oneLine = strings.NewReplacer("\n\t\t", " ", "\n\t", " ", "\n", " ", "\r", " ", "\t", " ").Replace

func sortProblems(problems []problem) {
	slices.SortStableFunc(problems, func(a, b problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.offset, b.offset))
	})
}

// A source is a parsed file.
type source struct {
	*token.File
	text     []byte
	syntax   *ast.File
	problems []problem
}

func parse(fset *token.FileSet, path string, text []byte) *source {
	// Without AllErrors the parser throws the tree away after ten errors.
	syntax, err := parser.ParseFile(fset, path, text, parser.AllErrors|parser.SkipObjectResolution)
	s := &source{File: fset.File(syntax.FileStart), text: text, syntax: syntax}
	list, _ := err.(scanner.ErrorList) // the only kind of error when the text is given
	for _, e := range list {
		s.problems = append(s.problems, problemAt(fset, s.Pos(e.Pos.Offset), e.Msg))
	}
	sortProblems(s.problems)
	return s
}

func (p *program) parse(u *unit) ([]*source, error) {
	var sources []*source
	for _, path := range u.paths() {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		sources = append(sources, parse(p.fset, path, text))
	}
	if u.typesC() {
		declarations, err := p.parseCgoDeclarations(u)
		if err != nil {
			return nil, err
		}
		sources = append(sources, declarations)
	}
	return sources, nil
}

// trees leaves out files without a package clause, of which the parser keeps nothing.
func trees(sources []*source) []*ast.File {
	var files []*ast.File
	for _, s := range sources {
		if s.syntax.Package.IsValid() {
			files = append(files, s.syntax)
		}
	}
	return files
}

func (p *program) config(u *unit) types.Config {
	config := types.Config{GoVersion: u.language, Importer: u, Sizes: p.sizes, FakeImportC: !u.typesC()}
	if u.typesC() {
		setUsesCgo(&config)
	}
	return config
}

// checkDependency gives u the types that its importers need.
func (p *program) checkDependency(u *unit, sources []*source) {
	config := p.config(u)
	config.IgnoreFuncBodies = true
	u.types, _ = check(config, u.path(), p.fset, trees(sources), nil)
}

func check(config types.Config, path string, fset *token.FileSet, files []*ast.File, info *types.Info) (*types.Package, []problem) {
	problems := []problem{}
	config.Error = func(err error) {
		e := err.(types.Error)
		if rest, continues := strings.CutPrefix(e.Msg, "\t"); continues && len(problems) > 0 {
			problems[len(problems)-1].Message += "; " + oneLine(rest)
			return
		}
		problems = append(problems, problemAt(fset, e.Pos, e.Msg))
	}
	pkg, _ := config.Check(path, fset, files, info) // the error is the first of problems
	sortProblems(problems)
	return pkg, problems
}

func newInfo() *types.Info {
	return &types.Info{
		Types:      map[ast.Expr]types.TypeAndValue{},
		Defs:       map[*ast.Ident]types.Object{},
		Uses:       map[*ast.Ident]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
		Instances:  map[*ast.Ident]types.Instance{},
		Implicits:  map[ast.Node]types.Object{},
	}
}
