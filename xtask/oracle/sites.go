package main

import (
	"go/ast"
	"go/token"
	"go/types"
)

// A role is what a node is to the operators. One node may have several.
type role int

const (
	anyDeclaration role = iota
	funcDeclaration
	typeDeclaration
	valueDeclaration
	importSpec
	groupedSpec
	receiver
	signature
	parameter
	result
	typeParameter
	constraint
	constraintTerm
	structField
	interfaceElement
	typeExpression
	channelType
	arrayLength
	typeArgument
	inferredFunction
	definedName
	usedName
	selector
	label
	valueExpression
	constantExpression
	literal
	operation
	call
	argument
	element
	keyedElement
	statement
	callStatement
	assignment
	assignee
	assignedValue
	returnStatement
	returnValue
	rangeStatement
	condition
	clause
	caseValue
	roleCount
)

// A site is a node in one role.
type site struct {
	*mutator
	node     ast.Node
	decl     *declaration
	siblings []ast.Node // the list that holds the node, if the role is to be in one
}

type siteIndex [roleCount][]site

// An indexer finds the sites of one declaration.
type indexer struct {
	*mutator
	sites *siteIndex
	decl  *declaration
}

func (x indexer) add(r role, n ast.Node) {
	if n != nil {
		x.sites[r] = append(x.sites[r], site{x.mutator, n, x.decl, nil})
	}
}

func addList[N ast.Node](x indexer, r role, list []N) {
	siblings := nodes(list)
	for _, n := range siblings {
		x.sites[r] = append(x.sites[r], site{x.mutator, n, x.decl, siblings})
	}
}

func nodes[N ast.Node](list []N) []ast.Node {
	converted := make([]ast.Node, len(list))
	for i, n := range list {
		converted[i] = n
	}
	return converted
}

func (x indexer) index(fileDecls []ast.Node) {
	x.sites[anyDeclaration] = append(x.sites[anyDeclaration], site{x.mutator, x.decl.syntax, x.decl, fileDecls})
	for n := range ast.Preorder(x.decl.syntax) {
		switch n := n.(type) {
		case ast.Expr:
			x.expression(n)
			x.typeLiteral(n)
		case ast.Stmt:
			x.statement(n)
		default:
			x.declaration(n)
		}
	}
}

func (x indexer) declaration(n ast.Node) {
	switch n := n.(type) {
	case *ast.FuncDecl:
		x.add(funcDeclaration, n)
		if n.Recv != nil {
			x.add(receiver, n.Recv.List[0].Type)
		}
	case *ast.GenDecl:
		if n.Tok == token.CONST || n.Tok == token.VAR {
			x.add(valueDeclaration, n)
		}
		if n.Tok == token.IMPORT {
			addList(x, importSpec, n.Specs)
		} else if n.Lparen.IsValid() {
			addList(x, groupedSpec, n.Specs)
		}
	case *ast.TypeSpec:
		x.add(typeDeclaration, n)
		x.typeParameters(n.TypeParams)
	case *ast.ValueSpec:
		addList(x, assignee, n.Names)
		addList(x, assignedValue, n.Values)
	}
}

func (x indexer) typeParameters(list *ast.FieldList) {
	if list == nil {
		return
	}
	addList(x, typeParameter, list.List)
	for _, field := range list.List {
		x.add(constraint, field.Type)
		x.terms(field.Type)
	}
}

func (x indexer) terms(e ast.Expr) {
	switch e := e.(type) {
	case *ast.BinaryExpr:
		x.terms(e.X)
		x.terms(e.Y)
	default:
		x.add(constraintTerm, e)
	}
}

func (x indexer) typeLiteral(e ast.Expr) {
	switch e := e.(type) {
	case *ast.FuncType:
		x.add(signature, e)
		x.typeParameters(e.TypeParams)
		addList(x, parameter, e.Params.List)
		if e.Results != nil && e.Results.Opening.IsValid() {
			addList(x, result, e.Results.List)
		}
	case *ast.StructType:
		addList(x, structField, e.Fields.List)
	case *ast.InterfaceType:
		addList(x, interfaceElement, e.Methods.List)
		for _, field := range e.Methods.List {
			if len(field.Names) == 0 {
				x.terms(field.Type)
			}
		}
	case *ast.ChanType:
		x.add(channelType, e)
	case *ast.ArrayType:
		x.add(arrayLength, e.Len)
	}
}

func (x indexer) expression(e ast.Expr) {
	tv := x.info.Types[e]
	switch f, isFunc := e.(*ast.FuncType); {
	case isFunc && !f.Func.IsValid(): // an interface method's signature cannot stand alone
	case tv.IsType():
		x.add(typeExpression, e)
	case tv.IsValue():
		x.add(valueExpression, e)
		if tv.Value != nil {
			x.add(constantExpression, e)
		}
	}
	switch e := e.(type) {
	case *ast.Ident:
		if _, ok := x.info.ObjectOf(e).(*types.Label); ok {
			x.add(label, e)
		} else if x.info.Defs[e] != nil {
			x.add(definedName, e)
		} else if tv.Type != nil {
			x.add(usedName, e)
		}
	case *ast.SelectorExpr:
		x.add(selector, e)
	case *ast.BasicLit:
		if tv.IsValue() {
			x.add(literal, e)
		}
	case *ast.BinaryExpr, *ast.UnaryExpr:
		if tv.IsValue() {
			x.add(operation, e)
		}
	case *ast.CallExpr:
		x.add(call, e)
		addList(x, argument, e.Args)
		if x.isInstance(lastName(e.Fun)) {
			x.add(inferredFunction, e.Fun)
		}
	case *ast.CompositeLit:
		addList(x, element, e.Elts)
	case *ast.KeyValueExpr:
		x.add(keyedElement, e)
	case *ast.IndexExpr:
		if x.isInstance(lastName(e.X)) {
			addList(x, typeArgument, []ast.Expr{e.Index})
		}
	case *ast.IndexListExpr:
		addList(x, typeArgument, e.Indices)
	}
}

// lastName returns the f of f or x.f, and otherwise nil.
func lastName(n ast.Node) *ast.Ident {
	if e, ok := n.(*ast.SelectorExpr); ok {
		return e.Sel
	}
	id, _ := n.(*ast.Ident)
	return id
}

func (x indexer) statement(s ast.Stmt) {
	switch s := s.(type) {
	case *ast.BlockStmt:
		r := statement
		if len(s.List) > 0 {
			switch s.List[0].(type) {
			case *ast.CaseClause, *ast.CommClause:
				r = clause
			}
		}
		addList(x, r, s.List)
	case *ast.CaseClause:
		addList(x, caseValue, s.List)
		addList(x, statement, s.Body)
	case *ast.CommClause:
		addList(x, statement, s.Body)
	case *ast.AssignStmt:
		x.add(assignment, s)
		addList(x, assignee, s.Lhs)
		addList(x, assignedValue, s.Rhs)
	case *ast.ReturnStmt:
		x.add(returnStatement, s)
		addList(x, returnValue, s.Results)
	case *ast.ExprStmt:
		if _, ok := s.X.(*ast.CallExpr); ok {
			x.add(callStatement, s)
		}
	case *ast.RangeStmt:
		x.add(rangeStatement, s)
	case *ast.IfStmt:
		x.add(condition, s.Cond)
	case *ast.ForStmt:
		x.add(condition, s.Cond)
	}
}
