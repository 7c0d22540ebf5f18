//! Generated from go.ungram by `cargo xtask codegen`; do not edit.

roles! {
    Args,
    Body,
    Call,
    Channel,
    Clauses,
    Comm,
    Condition,
    Decls,
    Element,
    Elements,
    Expr,
    Fields,
    Fun,
    Guard,
    High,
    Indices,
    Init,
    Key,
    Label,
    Left,
    Length,
    Low,
    Max,
    Name,
    Names,
    Operand,
    Otherwise,
    Params,
    Path,
    Post,
    Receiver,
    Results,
    Right,
    Selector,
    Signature,
    Specs,
    Stmt,
    Stmts,
    Tag,
    Targets,
    Ty,
    TypeParams,
    Value,
    Values,
}

nodes! {
    /// `'[' length:Expr ']' element:Expr`
    ArrayType {
        length: required(Length),
        element: required(Element),
    }
    /// `targets:Expr* op:('=' | ':=' | 'compound assignment') values:Expr*`
    AssignStmt {
        targets: list(Targets),
        values: list(Values),
    }
    /// `'error'`
    BadDecl {
    }
    /// `'error'`
    BadExpr {
    }
    /// `'error'`
    BadStmt {
    }
    /// `op:('int' | 'float' | 'imaginary' | 'rune' | 'string')`
    BasicLit {
    }
    /// `left:Expr op:'binary operator' right:Expr`
    BinaryExpr {
        left: required(Left),
        right: required(Right),
    }
    /// `'{' stmts:Stmt* '}'`
    BlockStmt {
        stmts: list(Stmts),
    }
    /// `op:('break' | 'continue' | 'goto' | 'fallthrough') label:Ident?`
    BranchStmt {
        label: optional(Label, Ident),
    }
    /// `fun:Expr '(' args:Expr* op:'...'? ')'`
    CallExpr {
        fun: required(Fun),
        args: list(Args),
    }
    /// `op:('case' | 'default') values:Expr* ':' stmts:Stmt*`
    CaseClause {
        values: list(Values),
        stmts: list(Stmts),
    }
    /// `'chan' element:Expr`
    ChanType {
        element: required(Element),
    }
    /// `op:('case' | 'default') comm:Stmt? ':' stmts:Stmt*`
    CommClause {
        comm: optional(Comm),
        stmts: list(Stmts),
    }
    /// `ty:Expr? '{' elements:Expr* '}'`
    CompositeLit {
        ty: optional(Ty),
        elements: list(Elements),
    }
    /// `names:Ident* ty:Expr? '='? values:Expr*`
    ConstSpec {
        names: list(Names, Ident),
        ty: optional(Ty),
        values: list(Values),
    }
    /// `'defer' call:Expr`
    DeferStmt {
        call: required(Call),
    }
    /// `'...' element:Expr?`
    Ellipsis {
        element: optional(Element),
    }
    /// `';'?`
    EmptyStmt {
    }
    /// `expr:Expr`
    ExprStmt {
        expr: required(Expr),
    }
    /// `names:Ident* ty:Expr tag:BasicLit?`
    Field {
        names: list(Names, Ident),
        ty: required(Ty),
        tag: optional(Tag, BasicLit),
    }
    /// `'('? fields:Field* ')'?`
    FieldList {
        fields: list(Fields, Field),
    }
    /// `'for' init:Stmt? condition:Expr? post:Stmt? body:BlockStmt`
    ForStmt {
        init: optional(Init),
        condition: optional(Condition),
        post: optional(Post),
        body: required(Body, BlockStmt),
    }
    /// `'func' receiver:FieldList? name:Ident type_params:FieldList? signature:FuncType body:BlockStmt?`
    FuncDecl {
        receiver: optional(Receiver, FieldList),
        name: required(Name, Ident),
        type_params: optional(TypeParams, FieldList),
        signature: required(Signature, FuncType),
        body: optional(Body, BlockStmt),
    }
    /// `signature:FuncType body:BlockStmt`
    FuncLit {
        signature: required(Signature, FuncType),
        body: required(Body, BlockStmt),
    }
    /// `'func'? params:FieldList results:FieldList?`
    FuncType {
        params: required(Params, FieldList),
        results: optional(Results, FieldList),
    }
    /// `op:('import' | 'const' | 'var' | 'type') '('? specs:Spec* ')'?`
    GenDecl {
        specs: list(Specs),
    }
    /// `'go' call:Expr`
    GoStmt {
        call: required(Call),
    }
    /// `'ident'`
    Ident {
    }
    /// `'if' init:Stmt? condition:Expr body:BlockStmt 'else'? otherwise:Stmt?`
    IfStmt {
        init: optional(Init),
        condition: required(Condition),
        body: required(Body, BlockStmt),
        otherwise: optional(Otherwise),
    }
    /// `op:'.'? name:Ident? path:Expr`
    ImportSpec {
        name: optional(Name, Ident),
        path: required(Path),
    }
    /// `operand:Expr op:('++' | '--')`
    IncDecStmt {
        operand: required(Operand),
    }
    /// `operand:Expr '[' indices:Expr* ']'`
    IndexExpr {
        operand: required(Operand),
        indices: list(Indices),
    }
    /// `'interface' '{' fields:Field* '}'`
    InterfaceType {
        fields: list(Fields, Field),
    }
    /// `key:Expr ':' value:Expr`
    KeyValueExpr {
        key: required(Key),
        value: required(Value),
    }
    /// `label:Ident ':' stmt:Stmt`
    LabeledStmt {
        label: required(Label, Ident),
        stmt: required(Stmt),
    }
    /// `'map' '[' key:Expr ']' element:Expr`
    MapType {
        key: required(Key),
        element: required(Element),
    }
    /// `'package' name:Ident`
    PackageClause {
        name: required(Name, Ident),
    }
    /// `'(' operand:Expr ')'`
    ParenExpr {
        operand: required(Operand),
    }
    /// `'for' key:Expr? value:Expr? op:('=' | ':=')? 'range' operand:Expr body:BlockStmt`
    RangeStmt {
        key: optional(Key),
        value: optional(Value),
        operand: required(Operand),
        body: required(Body, BlockStmt),
    }
    /// `'<-' 'chan' element:Expr`
    RecvChanType {
        element: required(Element),
    }
    /// `'return' values:Expr*`
    ReturnStmt {
        values: list(Values),
    }
    /// `'select' '{' clauses:CommClause* '}'`
    SelectStmt {
        clauses: list(Clauses, CommClause),
    }
    /// `operand:Expr '.' selector:Ident`
    SelectorExpr {
        operand: required(Operand),
        selector: required(Selector, Ident),
    }
    /// `'chan' '<-' element:Expr`
    SendChanType {
        element: required(Element),
    }
    /// `channel:Expr '<-' value:Expr`
    SendStmt {
        channel: required(Channel),
        value: required(Value),
    }
    /// `operand:Expr '[' low:Expr? ':' high:Expr? ':'? max:Expr? ']'`
    SliceExpr {
        operand: required(Operand),
        low: optional(Low),
        high: optional(High),
        max: optional(Max),
    }
    /// `'[' ']' element:Expr`
    SliceType {
        element: required(Element),
    }
    /// `decls:Decl*`
    SourceFile {
        decls: list(Decls),
    }
    /// `'*' operand:Expr`
    StarExpr {
        operand: required(Operand),
    }
    /// `'struct' '{' fields:Field* '}'`
    StructType {
        fields: list(Fields, Field),
    }
    /// `'switch' init:Stmt? tag:Expr? '{' clauses:CaseClause* '}'`
    SwitchStmt {
        init: optional(Init),
        tag: optional(Tag),
        clauses: list(Clauses, CaseClause),
    }
    /// `operand:Expr '.' '(' ty:Expr? 'type'? ')'`
    TypeAssertExpr {
        operand: required(Operand),
        ty: optional(Ty),
    }
    /// `name:Ident type_params:FieldList? op:'='? ty:Expr`
    TypeSpec {
        name: required(Name, Ident),
        type_params: optional(TypeParams, FieldList),
        ty: required(Ty),
    }
    /// `'switch' init:Stmt? name:Ident? ':='? guard:TypeAssertExpr '{' clauses:CaseClause* '}'`
    TypeSwitchStmt {
        init: optional(Init),
        name: optional(Name, Ident),
        guard: required(Guard, TypeAssertExpr),
        clauses: list(Clauses, CaseClause),
    }
    /// `op:('+' | '-' | '!' | '^' | '&' | '<-' | '~') operand:Expr`
    UnaryExpr {
        operand: required(Operand),
    }
    /// `names:Ident* ty:Expr? '='? values:Expr*`
    VarSpec {
        names: list(Names, Ident),
        ty: optional(Ty),
        values: list(Values),
    }
}

kind_sets! {
    is_decl = PackageClause | GenDecl | FuncDecl | BadDecl;
    is_spec = ImportSpec | ConstSpec | VarSpec | TypeSpec;
    is_expr = BadExpr | Ident | BasicLit | CompositeLit | FuncLit | ParenExpr | SelectorExpr | IndexExpr | SliceExpr | TypeAssertExpr | CallExpr | StarExpr | UnaryExpr | BinaryExpr | KeyValueExpr | Ellipsis | ArrayType | SliceType | StructType | FuncType | InterfaceType | MapType | ChanType | SendChanType | RecvChanType;
    is_stmt = BadStmt | GenDecl | EmptyStmt | LabeledStmt | ExprStmt | SendStmt | IncDecStmt | AssignStmt | GoStmt | DeferStmt | ReturnStmt | BranchStmt | BlockStmt | IfStmt | SwitchStmt | TypeSwitchStmt | SelectStmt | ForStmt | RangeStmt;
}

/// Calls a macro with every node type and its name in snake case.
#[doc(hidden)]
#[macro_export]
#[rustfmt::skip]
macro_rules! for_each_node {
    ($callback:ident) => { $callback! {
        ArrayType on_array_type,
        AssignStmt on_assign_stmt,
        BadDecl on_bad_decl,
        BadExpr on_bad_expr,
        BadStmt on_bad_stmt,
        BasicLit on_basic_lit,
        BinaryExpr on_binary_expr,
        BlockStmt on_block_stmt,
        BranchStmt on_branch_stmt,
        CallExpr on_call_expr,
        CaseClause on_case_clause,
        ChanType on_chan_type,
        CommClause on_comm_clause,
        CompositeLit on_composite_lit,
        ConstSpec on_const_spec,
        DeferStmt on_defer_stmt,
        Ellipsis on_ellipsis,
        EmptyStmt on_empty_stmt,
        ExprStmt on_expr_stmt,
        Field on_field,
        FieldList on_field_list,
        ForStmt on_for_stmt,
        FuncDecl on_func_decl,
        FuncLit on_func_lit,
        FuncType on_func_type,
        GenDecl on_gen_decl,
        GoStmt on_go_stmt,
        Ident on_ident,
        IfStmt on_if_stmt,
        ImportSpec on_import_spec,
        IncDecStmt on_inc_dec_stmt,
        IndexExpr on_index_expr,
        InterfaceType on_interface_type,
        KeyValueExpr on_key_value_expr,
        LabeledStmt on_labeled_stmt,
        MapType on_map_type,
        PackageClause on_package_clause,
        ParenExpr on_paren_expr,
        RangeStmt on_range_stmt,
        RecvChanType on_recv_chan_type,
        ReturnStmt on_return_stmt,
        SelectStmt on_select_stmt,
        SelectorExpr on_selector_expr,
        SendChanType on_send_chan_type,
        SendStmt on_send_stmt,
        SliceExpr on_slice_expr,
        SliceType on_slice_type,
        SourceFile on_source_file,
        StarExpr on_star_expr,
        StructType on_struct_type,
        SwitchStmt on_switch_stmt,
        TypeAssertExpr on_type_assert_expr,
        TypeSpec on_type_spec,
        TypeSwitchStmt on_type_switch_stmt,
        UnaryExpr on_unary_expr,
        VarSpec on_var_spec,
    } };
}
