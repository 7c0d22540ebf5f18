#![doc = include_str!("doc.md")]

mod arch;
mod frame;

use gosift_engine::prelude::*;

use crate::shared::assembly::{self as source, Header, Reference, references};
use arch::Arch;
use frame::Frame;

/// The `asmdecl` analyzer.
pub fn analyzer() -> Analyzer {
    // File scope, because assembly has no declarations. Of the Go code it reads only signatures.
    Analyzer::new("asmdecl", include_str!("doc.md")).in_group("vet").on_other_file(run)
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    if !source::is_assembly(file) {
        return;
    }
    let word = pass.types().basic(Basic::Uintptr).size();
    let (Some(arch), Some(word)) = (Arch::named(file.package().goarch()), word) else { return };
    let mut checker = Checker { pass, file, arch, word };
    let mut function = None;
    for (span, line) in source::lines(file.text()) {
        if line.contains("TEXT") && line.contains("SB") {
            checker.finish(function);
            function = Header::parse(&line).and_then(|header| checker.start(span, &header));
        } else if let Some(function) = &mut function {
            checker.line(function, span, &line);
        }
    }
    checker.finish(function);
}

/// What is known about the function whose lines are being read.
struct Function<'a> {
    name: String,
    frame: Option<Frame<'a>>,
    /// The distance from the stack pointer to the arguments, for as long as it is known.
    arguments_at: Option<i64>,
    /// The size of the arguments, as the header gives it.
    arguments: i64,
    returns_in_registers: bool,
    /// The returns so far; `None` once a result is written, or if none is owed.
    empty_returns: Option<Vec<Span>>,
}

struct Checker<'p, 'a> {
    pass: &'p mut Pass<'a>,
    file: File<'a>,
    arch: Arch,
    word: u64,
}

impl<'a> Checker<'_, 'a> {
    fn report(&mut self, span: Span, message: String) {
        self.pass.report(self.file.at(span), message);
    }

    /// Assembly for tests is part of the build even when the tests that declare it are not loaded.
    fn serves_absent_tests(&self) -> bool {
        let stem = self.file.path().file_stem().unwrap_or_default().to_string_lossy();
        stem.split('_').skip(1).any(|part| part == "test")
            && self.file.package().files().all(|file| file.role() != FileRole::Test)
    }

    /// `None` for a function that belongs to another package.
    fn start(&mut self, span: Span, header: &Header<'_>) -> Option<Function<'a>> {
        let Header { name, flags, arguments, .. } = *header;
        let package = self.file.package();
        if !header.package.is_empty() && header.package.replace('∕', "/") != package.path() {
            return None;
        }
        let has_frame = !flags.contains("NOFRAME");
        let signature = package.lookup(name).filter(|&object| is_stub(object));
        let signature = signature.and_then(Object::signature);
        if signature.is_none() && has_frame && !name.contains("<>") && !self.serves_absent_tests() {
            self.report(span, format!("{name} has no Go declaration without a body"));
        }
        let frame = signature.and_then(|it| Frame::new(it, self.word, self.arch.is_big_endian));
        // A function that never grows the stack may leave the size out. 7 includes NOSPLIT.
        let is_left_out = arguments == 0 && (flags.contains("NOSPLIT") || flags == "7");
        if let Some(Frame { size, .. }) = frame
            && !is_left_out
            && u64::try_from(arguments) != Ok(size)
        {
            let message =
                format!("the arguments and results of {name} take {size} bytes, not {arguments}");
            self.report(span, message);
        }
        let saved = self.word as i64 * (1 + i64::from(self.arch.has_link_register));
        Some(Function {
            name: name.to_owned(),
            arguments_at: has_frame.then(|| header.locals.saturating_add(saved)),
            arguments,
            returns_in_registers: header.abi == Some("Internal"),
            empty_returns: frame.as_ref().and_then(|frame| frame.lookup("ret")).map(|_| Vec::new()),
            frame,
        })
    }

    fn finish(&mut self, function: Option<Function<'a>>) {
        let Some(function) = function else { return };
        let Some(result) = function.frame.and_then(|frame| frame.lookup("ret")) else { return };
        for span in function.empty_returns.into_iter().flatten() {
            let place = match function.returns_in_registers {
                true => "a register".to_owned(),
                false => format!("ret+{}(FP)", result.offset),
            };
            self.report(
                span,
                format!("{} returns without storing its result in {place}", function.name),
            );
        }
    }

    fn line(&mut self, function: &mut Function<'a>, span: Span, line: &str) {
        if let Some(returns) = &mut function.empty_returns {
            // With a symbol it is a tail call.
            if line.contains("RET") && !line.contains("(SB)") {
                returns.push(span);
            }
            let writers =
                if function.returns_in_registers { self.arch.result_writers } else { &[] };
            // On WebAssembly, the host stores the results of an imported function.
            if line.contains("CallImport") || writers.iter().any(|name| line.contains(name)) {
                function.empty_returns = None;
            }
        }
        // What follows data is more often a macro for the next function than a part of this one.
        let is_data = |word| matches!(word, "DATA" | "GLOBL");
        if (line.contains("DATA") || line.contains("GLOBL"))
            && line.split(|c| !source::is_name_char(c)).any(is_data)
        {
            function.frame = None;
        }
        let stack = self.arch.stack.trim_matches(['(', ')']);
        let is_stack = |operand: &str| {
            operand.strip_prefix([' ', '\t']).is_some_and(|it| it.starts_with(stack))
        };
        // By convention, `NOP SP` announces a change that the instructions do not show.
        let is_announced = line.split_once("NOP").is_some_and(|(_, operand)| is_stack(operand));
        if is_announced || line.split(',').skip(1).any(is_stack) {
            function.arguments_at = None;
            return;
        }
        for reference in references(line, self.arch.stack).filter(|it| it.name.is_none()) {
            if let Some(message) = self.stack_fault(function, reference.offset) {
                self.report(span, message);
            }
        }
        let Some(frame) = &function.frame else { return };
        for reference in references(line, "(FP)") {
            if reference.name.is_some_and(|name| name == "ret" || name.starts_with("ret_")) {
                function.empty_returns = None;
            }
            if let Some(message) = self.argument_fault(&function.name, frame, line, &reference) {
                self.report(span, message);
            }
        }
    }

    fn stack_fault(&self, function: &Function<'a>, offset: i64) -> Option<String> {
        let within = offset.saturating_sub(function.arguments_at?);
        let position = u64::try_from(within).ok()?;
        let (name, stack) = (&function.name, self.arch.stack);
        Some(match function.frame.as_ref().and_then(|frame| frame.operand_at(position)) {
            Some(operand) => {
                format!("{offset}{stack} is past the locals of {name}; write {operand}")
            }
            None if within < function.arguments => {
                format!("{offset}{stack} is among the arguments of {name}; reach them through FP")
            }
            None => format!("{offset}{stack} is past the locals and arguments of {name}"),
        })
    }

    fn argument_fault(
        &self,
        function: &str,
        frame: &Frame<'a>,
        line: &str,
        &Reference { before, name, offset }: &Reference<'_>,
    ) -> Option<String> {
        let position = offset.unsigned_abs();
        let hint =
            || frame.operand_at(position).map(|it| format!("; {it} is there")).unwrap_or_default();
        let Some(name) = name else {
            return Some(format!("{offset}(FP) does not name an argument of {function}{}", hint()));
        };
        let Some(slot) = frame.lookup(name) else {
            // By convention, this is the address of all the arguments.
            return ((name, offset) != ("argframe", 0))
                .then(|| format!("{function} has no argument or result {name}{}", hint()));
        };
        let (opcode, _) =
            source::split_while(source::instruction(line), |c| c.is_ascii_uppercase());
        if opcode.is_empty() {
            return Some(format!(
                "{name} is used on a line that does not start with an instruction"
            ));
        }
        if slot.offset != position {
            return Some(format!("{name} is at offset {}, not {offset}{}", slot.offset, hint()));
        }
        let moved = match (opcode, self.word) {
            ("LEAL", 4) | ("LEAQ", 8) => return None,
            // Stores an x87 number as a 32-bit integer.
            ("FMOVLP", 4) if self.file.package().goarch() == "386" => {
                if before.contains(',') || !line.contains(',') { 4 } else { 8 }
            }
            _ => (self.arch.width)(opcode)?,
        };
        let is_address = before.ends_with('$');
        let width = if is_address { Some(self.word) } else { frame.width(slot) };
        (width != Some(moved)).then(|| {
            let truth = match (width, slot.ty) {
                (Some(width), _) if is_address => format!("the address of {name} takes {width}"),
                (Some(width), _) if width == slot.size => format!("{name} takes {width}"),
                (_, Some(ty)) => format!("{name} is a {ty}, which is read part by part{}", hint()),
                (_, None) => format!("{name} takes {}", slot.size),
            };
            format!(
                "{opcode} moves {moved} {}, but {truth}",
                if moved == 1 { "byte" } else { "bytes" }
            )
        })
    }
}

fn is_stub(object: Object<'_>) -> bool {
    let declaration = object.declaration().and_then(|it| it.node().cast::<FuncDecl>());
    declaration.is_some_and(|function| function.body().is_none())
}
