//! The instructions of one function, set against the layout of its arguments and results.

use gosift_engine::prelude::*;

use super::arch::Arch;
use super::frame::{Frame, Slot};
use super::widths;
use crate::shared::assembly::{Header, Memory, Operand, Statement};

/// The machine that the file is built for.
pub(super) struct Target {
    pub(super) arch: Arch,
    /// The size of a pointer.
    pub(super) word: u64,
}

pub(super) struct Function<'c, 'a> {
    target: &'c Target,
    name: &'a str,
    /// `None` without a Go declaration.
    frame: Option<Frame<'a>>,
    /// The distance from the stack pointer to the arguments, for as long as it is known.
    arguments_at: Option<i64>,
    /// The size of the arguments, as the header gives it.
    arguments: i64,
    returns_in_registers: bool,
    has_written_result: bool,
    returns: Vec<Span>,
}

/// Whether a statement names the place of an unnamed result, or of a part of it.
pub(super) fn writes_result(statement: &Statement<'_, '_>) -> bool {
    let names = arguments_in(statement).filter_map(|place| place.symbol).map(|it| it.name);
    // On WebAssembly, the host stores the results of an imported function.
    statement.mnemonic == "CallImport"
        || names.map(|name| name.split('_').next()).any(|stem| stem == Some("ret"))
}

fn arguments_in<'t>(statement: &Statement<'_, 't>) -> impl Iterator<Item = Memory<'t>> {
    let operands = statement.mentions("FP").then(|| statement.operands()).into_iter().flatten();
    operands.filter_map(Operand::memory).filter(|place| place.base == "FP")
}

impl<'c, 'a> Function<'c, 'a> {
    pub(super) fn new(
        target: &'c Target,
        name: &'a str,
        header: &Header<'a>,
        frame: Option<Frame<'a>>,
    ) -> Self {
        let saved = (target.word * target.arch.linkage_words) as i64;
        let locals = header.locals.filter(|_| !header.is_noframe);
        Self {
            target,
            name,
            frame,
            arguments_at: locals.map(|locals| locals.saturating_add(saved)),
            arguments: header.arguments.unwrap_or(0),
            returns_in_registers: header.symbol.marker == Some("ABIInternal"),
            has_written_result: false,
            returns: Vec::new(),
        }
    }

    /// Takes the next statement, and says what is wrong with it.
    pub(super) fn check(
        &mut self,
        statement: &Statement<'_, 'a>,
        writes_result: bool,
    ) -> Vec<String> {
        self.has_written_result |= writes_result || self.sets_result_register(statement);
        // With an operand it is a tail call.
        if statement.mnemonic == "RET" && statement.operands().next().is_none() {
            self.returns.push(statement.span);
        }
        let mut faults = Vec::new();
        if statement.mentions(self.target.arch.stack) {
            if self.moves_stack_pointer(statement) {
                self.arguments_at = None;
            }
            let places = statement.operands().filter_map(Operand::memory);
            faults.extend(places.filter_map(|place| self.stack_fault(&place)));
        }
        faults.extend(arguments_in(statement).filter_map(|it| self.argument_fault(statement, &it)));
        faults
    }

    pub(super) fn returns_without_result(self) -> Vec<(Span, String)> {
        let result = self.frame.and_then(|frame| frame.lookup("ret"));
        let Some(result) = result.filter(|_| !self.has_written_result) else { return Vec::new() };
        let place = match self.returns_in_registers {
            true => "a register".to_owned(),
            false => format!("ret+{}(FP)", result.offset),
        };
        let message = format!("{} returns without storing its result in {place}", self.name);
        self.returns.into_iter().map(|span| (span, message.clone())).collect()
    }

    fn sets_result_register(&self, statement: &Statement<'_, 'a>) -> bool {
        let Arch { result_registers, system_call, .. } = self.target.arch;
        self.returns_in_registers
            && (system_call == Some(statement.mnemonic)
                || result_registers.iter().any(|register| statement.mentions(register)))
    }

    /// By convention, `NOP SP` announces a change that the instructions do not show.
    fn moves_stack_pointer(&self, statement: &Statement<'_, 'a>) -> bool {
        let sources = usize::from(statement.mnemonic != "NOP");
        statement.operands().skip(sources).any(|operand| operand.is(self.target.arch.stack))
    }

    /// With a symbol, `SP` is the pseudo-register, which points at the end of the locals.
    fn stack_fault(&self, place: &Memory<'a>) -> Option<String> {
        let (name, stack) = (self.name, self.target.arch.stack);
        let offset = place.offset.filter(|_| place.base == stack && place.symbol.is_none())?;
        let within = offset.saturating_sub(self.arguments_at?);
        let position = u64::try_from(within).ok()?;
        Some(match self.frame.as_ref().and_then(|frame| frame.operand_at(position)) {
            Some(operand) => {
                format!("{offset}({stack}) is past the locals of {name}; write {operand}")
            }
            None if within < self.arguments => {
                format!("{offset}({stack}) is among the arguments of {name}; reach them through FP")
            }
            None => format!("{offset}({stack}) is past the locals and arguments of {name}"),
        })
    }

    fn argument_fault(&self, statement: &Statement<'_, 'a>, place: &Memory<'a>) -> Option<String> {
        let (function, frame, offset) = (self.name, self.frame.as_ref()?, place.offset?);
        let position = u64::try_from(offset).ok()?;
        let hint =
            || frame.operand_at(position).map(|it| format!("; {it} is there")).unwrap_or_default();
        let Some(name) = place.symbol.map(|symbol| symbol.name) else {
            return Some(format!("{offset}(FP) does not name an argument of {function}{}", hint()));
        };
        let Some(slot) = frame.lookup(name) else {
            // By convention, this is the address of all the arguments.
            return ((name, offset) != ("argframe", 0))
                .then(|| format!("{function} has no argument or result {name}{}", hint()));
        };
        if slot.offset != position {
            return Some(format!("{name} is at offset {}, not {offset}{}", slot.offset, hint()));
        }
        let mnemonic = statement.mnemonic;
        // An instruction that loads an address touches no memory, but has a width all the same.
        let (moved, is_address) = match mnemonic {
            _ if statement.is_macro_call => return None,
            "LEAL" => (4, true),
            "LEAQ" => (8, true),
            _ => (widths::width(self.target.arch.families, mnemonic)?, place.is_address),
        };
        let width = if is_address { Some(self.target.word) } else { frame.width(slot) };
        let truth = match (width, slot) {
            (Some(width), _) if width == moved => return None,
            (Some(width), _) if is_address => format!("the address of {name} takes {width}"),
            (_, Slot { ty: Some(ty), size, .. }) if width != Some(size) => {
                format!("{name} is a {ty}, which is read part by part{}", hint())
            }
            (_, Slot { size, .. }) => format!("{name} takes {size}"),
        };
        let unit = if moved == 1 { "byte" } else { "bytes" };
        Some(format!("{mnemonic} moves {moved} {unit}, but {truth}"))
    }
}
