//! The kinds of token, and what the grammar needs to know of each.

macro_rules! token_kinds {
    (
        classes { $($class:ident = $description:literal,)* }
        symbols { $($symbol:ident = $symbol_text:literal,)* }
        keywords { $($keyword:ident = $keyword_text:literal $keyword_bytes:literal,)* }
    ) => {
        /// The kind of a token.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum TokenKind {
            $(#[doc = $description] $class,)*
            $(#[doc = concat!("`", $symbol_text, "`")] $symbol,)*
            $(#[doc = concat!("`", $keyword_text, "`")] $keyword,)*
        }

        impl TokenKind {
            pub(crate) const ALL: &[Self] = &[$(Self::$class,)* $(Self::$symbol,)* $(Self::$keyword,)*];

            /// The text of an operator or keyword; a description of any other kind.
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$class => $description,)*
                    $(Self::$symbol => $symbol_text,)*
                    $(Self::$keyword => $keyword_text,)*
                }
            }

            #[inline]
            pub(crate) fn of_word(word: &[u8]) -> Self {
                match word {
                    $($keyword_bytes => Self::$keyword,)*
                    _ => Self::Ident,
                }
            }
        }
    };
}

token_kinds! {
    classes {
        Eof = "end of input",
        Illegal = "illegal text",
        Whitespace = "white space",
        Comment = "comment",
        Ident = "name",
        Int = "integer literal",
        Float = "floating-point literal",
        Imaginary = "imaginary literal",
        Rune = "rune literal",
        String = "string literal",
    }
    symbols {
        Add = "+",
        Sub = "-",
        Mul = "*",
        Quo = "/",
        Rem = "%",
        And = "&",
        Or = "|",
        Xor = "^",
        Shl = "<<",
        Shr = ">>",
        AndNot = "&^",
        AddAssign = "+=",
        SubAssign = "-=",
        MulAssign = "*=",
        QuoAssign = "/=",
        RemAssign = "%=",
        AndAssign = "&=",
        OrAssign = "|=",
        XorAssign = "^=",
        ShlAssign = "<<=",
        ShrAssign = ">>=",
        AndNotAssign = "&^=",
        LogicalAnd = "&&",
        LogicalOr = "||",
        Arrow = "<-",
        Inc = "++",
        Dec = "--",
        Eq = "==",
        Less = "<",
        Greater = ">",
        Assign = "=",
        Not = "!",
        Tilde = "~",
        NotEq = "!=",
        LessEq = "<=",
        GreaterEq = ">=",
        Define = ":=",
        Ellipsis = "...",
        LParen = "(",
        LBracket = "[",
        LBrace = "{",
        Comma = ",",
        Dot = ".",
        RParen = ")",
        RBracket = "]",
        RBrace = "}",
        Semicolon = ";",
        Colon = ":",
    }
    keywords {
        Break = "break" b"break",
        Case = "case" b"case",
        Chan = "chan" b"chan",
        Const = "const" b"const",
        Continue = "continue" b"continue",
        Default = "default" b"default",
        Defer = "defer" b"defer",
        Else = "else" b"else",
        Fallthrough = "fallthrough" b"fallthrough",
        For = "for" b"for",
        Func = "func" b"func",
        Go = "go" b"go",
        Goto = "goto" b"goto",
        If = "if" b"if",
        Import = "import" b"import",
        Interface = "interface" b"interface",
        Map = "map" b"map",
        Package = "package" b"package",
        Range = "range" b"range",
        Return = "return" b"return",
        Select = "select" b"select",
        Struct = "struct" b"struct",
        Switch = "switch" b"switch",
        Type = "type" b"type",
        Var = "var" b"var",
    }
}

impl TokenKind {
    /// How tightly a binary operator binds, from 1 (`||`) to 5 (`*`); 0 for other tokens.
    pub fn precedence(self) -> u8 {
        use TokenKind::*;
        match self {
            LogicalOr => 1,
            LogicalAnd => 2,
            Eq | NotEq | Less | LessEq | Greater | GreaterEq => 3,
            Add | Sub | Or | Xor => 4,
            Mul | Quo | Rem | Shl | Shr | And | AndNot => 5,
            _ => 0,
        }
    }

    /// Whether this is one of `==`, `!=`, `<`, `<=`, `>` and `>=`.
    pub fn is_comparison(self) -> bool {
        self.precedence() == 3
    }

    /// The operator that a compound assignment applies: `+` for `+=`.
    pub fn assigned_operator(self) -> Option<Self> {
        use TokenKind::*;
        Some(match self {
            AddAssign => Add,
            SubAssign => Sub,
            MulAssign => Mul,
            QuoAssign => Quo,
            RemAssign => Rem,
            AndAssign => And,
            OrAssign => Or,
            XorAssign => Xor,
            ShlAssign => Shl,
            ShrAssign => Shr,
            AndNotAssign => AndNot,
            _ => return None,
        })
    }

    pub(crate) fn is_literal(self) -> bool {
        use TokenKind::*;
        matches!(self, Int | Float | Imaginary | Rune | String)
    }

    /// Whether a line that ends with this token gets a semicolon.
    #[inline]
    pub(crate) fn ends_statement(self) -> bool {
        use TokenKind::*;
        self.is_literal()
            || matches!(self, Ident | Illegal | Inc | Dec | RParen | RBracket | RBrace)
            || matches!(self, Break | Continue | Fallthrough | Return)
    }

    pub(crate) fn starts_type(self) -> bool {
        use TokenKind::*;
        matches!(
            self,
            Ident | Mul | LBracket | LParen | Arrow | Func | Map | Chan | Struct | Interface
        )
    }
}

impl std::fmt::Display for TokenKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.text())
    }
}
