//! Type errors, and the position-free places that they and all other findings point at.

use gosift_syntax::Span;
use gosift_syntax::internal::NodeId;

use crate::db::{FileId, Store};
use crate::decl::DeclId;

macro_rules! codes {
    ($($code:ident $name:literal $meaning:literal,)*) => {
        /// The kind of a syntax or type error. Names are stable; messages are not.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ErrorCode { $(#[doc = $meaning] $code,)* }

        impl ErrorCode {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            /// The code as findings spell it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$code => $name,)* }
            }

            /// What the code stands for, in a sentence.
            pub fn meaning(self) -> &'static str {
                match self { $(Self::$code => $meaning,)* }
            }
        }
    };
}

codes! {
    Syntax "syntax" "The text is not Go.",
    Undefined "undefined" "A name is not declared.",
    Unexported "unexported" "A name of another package is not exported.",
    Redeclared "redeclared" "A name, field or method is declared twice.",
    UnusedVariable "unused-variable" "A local variable is never read.",
    UnusedImport "unused-import" "An imported package is never used.",
    UnusedLabel "unused-label" "No statement refers to a label.",
    UnusedValue "unused-value" "An expression stands as a statement but has no effect.",
    NotAType "not-a-type" "Something else stands where a type must.",
    NotAValue "not-a-value" "A type, package, built-in or call without a single result is used as a value.",
    InvalidType "invalid-type" "A type is put together in a way that Go forbids.",
    InvalidDeclaration "invalid-declaration" "A declaration breaks a rule of its kind.",
    InvalidReceiver "invalid-receiver" "A method is declared on a type that cannot have it.",
    DeclarationCycle "declaration-cycle" "A type, constant or variable is defined in terms of itself.",
    InitializationCycle "initialization-cycle" "A variable's initial value depends on that variable.",
    InstantiationCycle "instantiation-cycle" "Generic code instantiates itself with ever larger types.",
    IncompatibleType "incompatible-type" "A value cannot be assigned to the type that is wanted.",
    InvalidTarget "invalid-target" "Something that is not a variable is assigned to.",
    CountMismatch "count-mismatch" "There are too few or too many values, arguments or results.",
    NotConstant "not-constant" "A constant is needed.",
    Unrepresentable "unrepresentable" "A constant overflows its type or would be truncated.",
    DivisionByZero "division-by-zero" "The divisor is the constant zero.",
    MismatchedTypes "mismatched-types" "The operands of an operator have different types.",
    InvalidOperation "invalid-operation" "An operator does not apply to its operand.",
    InvalidConversion "invalid-conversion" "A value cannot be converted to a type.",
    InvalidCall "invalid-call" "The callee is not a function, or `...` is misplaced.",
    InvalidArgument "invalid-argument" "A built-in function does not take this argument.",
    InvalidIndex "invalid-index" "An operand cannot be indexed or sliced, or not with this index.",
    InvalidLiteral "invalid-literal" "A composite literal does not fit its type.",
    Duplicate "duplicate" "A key, index, case or default occurs twice.",
    MissingMember "missing-member" "A type has no such field or method, or more than one.",
    InvalidAssertion "invalid-assertion" "A type assertion or type switch can never succeed.",
    TypeArguments "type-arguments" "Type arguments are missing, surplus or given to what is not generic.",
    CannotInfer "cannot-infer" "Type arguments cannot be inferred.",
    UnsatisfiedConstraint "unsatisfied-constraint" "A type argument does not satisfy its constraint.",
    MissingReturn "missing-return" "A function with results can reach its end.",
    InvalidBranch "invalid-branch" "A `break`, `continue`, `goto` or `fallthrough` cannot go where it says.",
    InvalidStatement "invalid-statement" "A statement breaks a rule of its kind.",
    TooNew "too-new" "A feature is newer than the file's language version.",
    Limit "limit" "The code exceeds a limit of gosift.",
    Internal "internal" "gosift itself failed on a declaration.",
}

/// Which part of a node is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Whole,
    /// The last byte, such as a closing bracket.
    Close,
    /// The empty place in front of it.
    Before,
    /// The empty place behind it.
    After,
    NextToken,
    /// From the node's start to the end of another.
    Through(NodeId),
    /// Bytes of the node's own text, which no edit can move without changing the node.
    Inside(Span),
}

/// A place in the source. Only the last of these holds offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Node(DeclId, NodeId, Part),
    /// The name in a package-level declaration.
    Name(DeclId),
    /// A field or interface method, by its unit and ordinal.
    Member(DeclId, u32),
    Span(FileId, Span),
}

impl Place {
    pub fn file(self, store: &Store) -> FileId {
        match self {
            Self::Span(file, _) => file,
            Self::Node(decl, ..) | Self::Name(decl) | Self::Member(decl, _) => decl.file(store),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError {
    pub code: ErrorCode,
    pub place: Place,
    pub message: String,
    pub related: Vec<(Place, String)>,
}

impl TypeError {
    pub(crate) fn new(code: ErrorCode, place: Place, message: String) -> Self {
        Self { code, place, message, related: Vec::new() }
    }

    /// The second of two things that clash.
    pub(crate) fn clash(code: ErrorCode, place: Place, first: Place, message: String) -> Self {
        Self { code, place, message, related: vec![(first, "the other one is here".to_owned())] }
    }
}
