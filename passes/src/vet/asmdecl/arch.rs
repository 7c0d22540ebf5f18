//! What differs between architectures: registers, and the widths of instructions.

pub(super) struct Arch {
    /// The hardware's stack pointer, in parentheses.
    pub(super) stack: &'static str,
    /// Whether a function with a frame saves a link register in it.
    pub(super) has_link_register: bool,
    pub(super) is_big_endian: bool,
    /// The first result registers of Go's internal ABI, and instructions that set them unnamed.
    pub(super) result_writers: &'static [&'static str],
    /// How many bytes an instruction moves, where its name tells.
    pub(super) width: fn(&str) -> Option<u64>,
}

impl Arch {
    pub(super) fn named(goarch: &str) -> Option<Self> {
        type Width = fn(&str) -> Option<u64>;
        let (stack, result_writers, width): (_, &[_], Width) = match goarch {
            "386" => ("(SP)", &[], x86),
            "amd64" => ("(SP)", &["AX", "X0", "SYSCALL"], x86),
            "arm" => ("(R13)", &[], arm),
            "arm64" => ("(RSP)", &["R0", "F0", "SVC"], |_| None),
            "loong64" => ("(R3)", &["R4", "F0", "SYSCALL"], mips),
            "mips" | "mipsle" | "mips64" | "mips64le" => ("(R29)", &[], mips),
            "ppc64" | "ppc64le" => ("(R1)", &["R3", "F1", "SYSCALL"], power),
            "riscv64" => ("(SP)", &["X10", "F10", "ECALL"], |_| None),
            "s390x" => ("(R15)", &[], s390x),
            "wasm" => ("(SP)", &[], |_| None),
            _ => return None,
        };
        Some(Self {
            stack,
            has_link_register: !matches!(goarch, "386" | "amd64" | "wasm"),
            is_big_endian: matches!(goarch, "mips" | "mips64" | "ppc64" | "s390x"),
            result_writers,
            width,
        })
    }
}

fn x86(opcode: &str) -> Option<u64> {
    Some(match opcode.as_bytes() {
        b"MOVO" | b"MOVOU" => 16,
        // The x87 unit: a double or a float, with or without a pop.
        [b'F', .., b'D'] | [b'F', .., b'D', b'P'] => 8,
        [b'F', .., b'F'] | [b'F', .., b'F', b'P'] => 4,
        // In `PINSRD` and `PEXTRD`, D is Intel's doubleword.
        [b'P', .., b'R', b'D'] => 4,
        [.., b'S', b'D'] => 8,
        [.., b'S', b'S'] => 4,
        [b'S', b'E', b'T', ..] | [.., b'B'] => 1,
        [.., b'W'] => 2,
        [.., b'L'] => 4,
        [.., b'D' | b'Q'] => 8,
        _ => return None,
    })
}

fn arm(opcode: &str) -> Option<u64> {
    Some(match opcode {
        "MOVB" | "MOVBU" => 1,
        "MOVH" | "MOVHU" => 2,
        "MOVW" => 4,
        "MOVD" => 8,
        _ => return None,
    })
}

fn mips(opcode: &str) -> Option<u64> {
    match opcode {
        "MOVWU" | "MOVF" => Some(4),
        "MOVV" => Some(8),
        _ => arm(opcode),
    }
}

fn power(opcode: &str) -> Option<u64> {
    // Zero extension, update of the base register, and reversal of the bytes.
    let stem = ["ZU", "Z", "U", "BR"].iter().find_map(|variant| opcode.strip_suffix(variant));
    Some(match stem.unwrap_or(opcode).as_bytes().last()? {
        b'B' => 1,
        b'H' => 2,
        b'W' => 4,
        b'D' => 8,
        _ => return None,
    })
}

fn s390x(opcode: &str) -> Option<u64> {
    Some(match opcode {
        "MOVB" | "MOVBZ" => 1,
        "MOVH" | "MOVHZ" => 2,
        "MOVW" | "MOVWZ" | "FMOVS" => 4,
        "MOVD" | "FMOVD" => 8,
        _ => return None,
    })
}
