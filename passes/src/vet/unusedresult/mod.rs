#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::format_methods::gives_text;

static FUNCS: Flag<Vec<String>> = Flag::new(
    "funcs",
    "context.WithCancel,context.WithDeadline,context.WithTimeout,context.WithValue,errors.New,\
     fmt.Append,fmt.Appendf,fmt.Appendln,fmt.Errorf,fmt.Sprint,fmt.Sprintf,fmt.Sprintln,\
     maps.All,maps.Clone,maps.Collect,maps.Equal,maps.EqualFunc,maps.Keys,maps.Values,\
     slices.All,slices.AppendSeq,slices.Backward,slices.BinarySearch,slices.BinarySearchFunc,\
     slices.Chunk,slices.Clip,slices.Clone,slices.Collect,slices.Compact,slices.CompactFunc,\
     slices.Compare,slices.CompareFunc,slices.Concat,slices.Contains,slices.ContainsFunc,\
     slices.Delete,slices.DeleteFunc,slices.Equal,slices.EqualFunc,slices.Grow,slices.Index,\
     slices.IndexFunc,slices.Insert,slices.IsSorted,slices.IsSortedFunc,slices.Max,\
     slices.MaxFunc,slices.Min,slices.MinFunc,slices.Repeat,slices.Replace,slices.Sorted,\
     slices.SortedFunc,slices.SortedStableFunc,slices.Values,sort.Reverse",
    "Report a call statement of any of these, each as `import/path.Name`. Replaces the defaults.",
);

static STRING_METHODS: Flag<Vec<String>> = Flag::new(
    "stringmethods",
    "Error,String",
    "Report a call statement of a method so named, if it takes nothing and gives a string.",
);

/// The `unusedresult` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("unusedresult", include_str!("doc.md"))
        .in_group("vet")
        .with_flag(&FUNCS)
        .with_flag(&STRING_METHODS)
        .on_expr_stmt(run)
}

fn run(pass: &mut Pass<'_>, statement: ExprStmt<'_>) {
    let Some(call) = statement.expr().unparen().cast::<CallExpr>() else { return };
    let Some(callee) = call.callee().filter(|_| call.is_value()) else { return };
    let is_pure = match callee.kind() {
        ObjectKind::Func => pass.flag(&FUNCS).iter().any(|name| names(name, callee)),
        ObjectKind::Method => {
            pass.flag(&STRING_METHODS).iter().any(|name| name == callee.name())
                && gives_text(callee)
        }
        _ => false,
    };
    if is_pure {
        pass.report(call.fun(), format!("the result of {} is not used", callee.full_name()));
    }
}

fn names(full_name: &str, function: Object<'_>) -> bool {
    let path = full_name.strip_suffix(function.name()).and_then(|rest| rest.strip_suffix('.'));
    path.is_some_and(|path| function.is(path, function.name()))
}
