//! Checks of different families that find the same mistake, which `gosift check` shows once.

use gosift_engine::Analyzer;

/// Each check with those that are shown in its place.
const OVERLAPS: &[(&str, &[&str])] = &[
    ("builtinShadow", &["predeclared", "redefines-builtin-id"]),
    ("builtinShadowDecl", &["predeclared", "redefines-builtin-id"]),
    ("comment-spacings", &["commentFormatting"]),
    ("constant-logical-expr", &["dupSubExpr"]),
    ("defer", &["deferInLoop"]),
    ("dupImport", &["ST1019", "duplicated-imports"]),
    ("duplicated-imports", &["ST1019"]),
    ("empty-lines", &["whitespace"]),
    ("errname", &["ST1012", "error-naming"]),
    ("error-format", &["use-errors-new", "dynamicFmtString"]),
    ("G601", &["range-val-address"]),
    ("G602", &["nilness"]),
    ("gocheckcompilerdirectives", &["SA9009"]),
    ("godoclint", &["ST1020", "ST1021", "ST1022"]),
    ("identical-branches", &["dupBranchBody"]),
    ("ifElseChain", &["QF1003"]),
    ("import-shadowing", &["importShadow"]),
    ("nilValReturn", &["nilerr"]),
    ("predeclared", &["minmax"]),
    ("preferFprint", &["QF1012"]),
    ("redefines-builtin-id", &["predeclared"]),
    ("regexpSimplify", &["badRegexp"]),
    ("S1023", &["SA4011"]),
    ("sqlclosecheck", &["sqlQuery"]),
    ("string-format", &["S1039"]),
    ("todoCommentWithoutDetail", &["godox"]),
    ("typeSwitchVar", &["S1034"]),
    ("unnecessary-format", &["error-format"]),
    ("unnecessary-stmt", &["singleCaseSwitch"]),
    ("unused-parameter", &["unparam"]),
    ("use-any", &["any"]),
    ("use-errors-new", &["dynamicFmtString"]),
    ("wrapperFunc", &["QF1004"]),
    ("yodaStyleExpr", &["ST1017"]),
];

pub(crate) fn mark(check: Analyzer) -> Analyzer {
    let own = OVERLAPS.iter().find(|(name, _)| *name == check.name());
    own.into_iter().flat_map(|(_, others)| *others).copied().fold(check, Analyzer::yields_to)
}

#[test]
fn every_name_is_that_of_a_check() {
    let checks = crate::all();
    for name in OVERLAPS.iter().flat_map(|(name, others)| others.iter().chain([name])) {
        assert!(checks.iter().any(|check| check.name() == *name), "{name}");
    }
}
