#![doc = include_str!("doc.md")]

mod arch;
mod frame;
mod function;
mod widths;

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use crate::shared::assembly::{self, Header, Statement};
use arch::Arch;
use frame::Frame;
use function::{Function, Target, writes_result};

/// The `asmdecl` analyzer.
pub fn analyzer() -> Analyzer {
    // File scope, because assembly has no declarations. Of the Go code it reads only signatures.
    Analyzer::new("asmdecl", include_str!("doc.md")).in_group("vet").on_other_file(run)
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    if !assembly::is_assembly(file) {
        return;
    }
    let word = pass.types().basic(Basic::Uintptr).size();
    let (Some(arch), Some(word)) = (Arch::named(file.package().goarch()), word) else { return };
    let mut checker = Checker {
        file,
        target: &Target { arch, word },
        function: None,
        starting_macros: FxHashSet::default(),
        writing_macros: FxHashSet::default(),
        faults: Vec::new(),
    };
    assembly::parse(file.text(), |statement| checker.visit(statement));
    checker.end_function();
    for (span, message) in checker.faults {
        pass.report(file.at(span), message);
    }
}

struct Checker<'c, 'a> {
    file: File<'a>,
    target: &'c Target,
    /// `None` outside the functions of this package.
    function: Option<Function<'c, 'a>>,
    /// The macros that start a function, and those that store a result.
    starting_macros: FxHashSet<&'a str>,
    writing_macros: FxHashSet<&'a str>,
    faults: Vec<(Span, String)>,
}

impl<'c, 'a> Checker<'c, 'a> {
    fn visit(&mut self, statement: &Statement<'_, 'a>) {
        let starts = statement.is_text() || self.starting_macros.contains(statement.mnemonic);
        let writes =
            || writes_result(statement) || self.writing_macros.contains(statement.mnemonic);
        if let Some(name) = statement.in_macro {
            // A macro belongs to the functions that use it, not to the one that it follows.
            if writes() {
                self.writing_macros.insert(name);
            }
            if starts {
                self.starting_macros.insert(name);
            }
        } else if starts {
            self.end_function();
            self.function = statement.header().and_then(|it| self.start(statement.span, &it));
        } else {
            let writes = writes();
            if let Some(function) = &mut self.function {
                let faults = function.check(statement, writes).into_iter();
                self.faults.extend(faults.map(|message| (statement.span, message)));
            }
        }
    }

    fn end_function(&mut self) {
        if let Some(function) = self.function.take() {
            self.faults.extend(function.returns_without_result());
        }
    }

    fn start(&mut self, span: Span, header: &Header<'a>) -> Option<Function<'c, 'a>> {
        let package = self.file.package();
        let name = header.symbol.name_in(package.path())?;
        let signature = package.lookup(name).filter(|&it| is_stub(it)).and_then(Object::signature);
        // Without a frame it is rather a trampoline than something that Go calls.
        if signature.is_none() && !header.is_noframe && !self.serves_absent_tests() {
            self.faults.push((span, format!("{name} has no Go declaration without a body")));
        }
        let Target { arch, word } = self.target;
        let frame = signature.and_then(|it| Frame::new(it, *word, arch.is_big_endian));
        // A function that never grows the stack may leave the size out.
        let stated = header.arguments.filter(|&size| size != 0 || !header.is_nosplit);
        if let (Some(Frame { size, .. }), Some(stated)) = (&frame, stated)
            && u64::try_from(stated) != Ok(*size)
        {
            let message =
                format!("the arguments and results of {name} take {size} bytes, not {stated}");
            self.faults.push((span, message));
        }
        Some(Function::new(self.target, name, header, frame))
    }

    /// Assembly for tests is part of the build even when the tests that declare it are not loaded.
    fn serves_absent_tests(&self) -> bool {
        let stem = self.file.path().file_stem().unwrap_or_default().to_string_lossy();
        stem.split('_').skip(1).any(|part| part == "test")
            && self.file.package().files().all(|file| file.role() != FileRole::Test)
    }
}

fn is_stub(object: Object<'_>) -> bool {
    let declaration = object.declaration().and_then(|it| it.node().cast::<FuncDecl>());
    declaration.is_some_and(|function| function.body().is_none())
}
