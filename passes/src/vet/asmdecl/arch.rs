//! What differs between architectures.

use super::widths::{self, Family};

pub(super) struct Arch {
    /// The name of the hardware's stack pointer.
    pub(super) stack: &'static str,
    /// How many words lie between the locals and the arguments, such as the return address.
    pub(super) linkage_words: u64,
    pub(super) is_big_endian: bool,
    /// Where Go's internal ABI returns a first integer or floating-point result.
    pub(super) result_registers: &'static [&'static str],
    /// The instruction that calls the kernel, which leaves its result in such a register.
    pub(super) system_call: Option<&'static str>,
    /// The instructions whose names tell how many bytes they move.
    pub(super) families: &'static [Family],
}

impl Arch {
    pub(super) fn named(goarch: &str) -> Option<Self> {
        let (stack, families): (_, &[_]) = match goarch {
            "386" | "amd64" => ("SP", widths::X86),
            "arm" => ("R13", widths::ARM),
            "arm64" => ("RSP", &[]),
            "loong64" => ("R3", widths::MIPS),
            "mips" | "mipsle" | "mips64" | "mips64le" => ("R29", widths::MIPS),
            "ppc64" | "ppc64le" => ("R1", widths::IBM),
            "s390x" => ("R15", widths::IBM),
            "riscv64" | "wasm" => ("SP", &[]),
            _ => return None,
        };
        // From src/cmd/compile/abi-internal.md.
        let (result_registers, system_call): (&[_], _) = match goarch {
            "amd64" => (&["AX", "AL", "X0"], Some("SYSCALL")),
            "arm64" => (&["R0", "F0"], Some("SVC")),
            "loong64" => (&["R4", "F0"], Some("SYSCALL")),
            "ppc64" | "ppc64le" => (&["R3", "F1"], Some("SYSCALL")),
            "riscv64" => (&["X10", "A0", "F10", "FA0"], Some("ECALL")),
            "s390x" => (&["R2", "F0"], Some("SYSCALL")),
            _ => (&[], None),
        };
        Some(Self {
            stack,
            linkage_words: match goarch {
                "386" | "amd64" | "wasm" => 1,
                // `FIXED_FRAME` of the runtime's asm_ppc64x.h.
                "ppc64" | "ppc64le" => 4,
                _ => 2,
            },
            is_big_endian: matches!(goarch, "mips" | "mips64" | "ppc64" | "s390x"),
            result_registers,
            system_call,
            families,
        })
    }
}
