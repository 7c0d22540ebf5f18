//! How many bytes of memory an instruction touches, where its name tells.
//!
//! A mnemonic is an operation, a code for the operand's type, and perhaps a variant: `MOV`, `H` and
//! `U` make the load of an unsigned halfword. A family lists the choices for each part. An
//! instruction of no family is not checked.

pub(super) struct Family {
    operations: &'static [&'static str],
    /// The codes, each with its width in bytes.
    types: &'static [(&'static str, u64)],
    variants: &'static [&'static str],
}

const X86_INTEGERS: &[(&str, u64)] = &[("B", 1), ("W", 2), ("L", 4), ("Q", 8)];

pub(super) const X86: &[Family] = &[
    Family {
        operations: &[
            "ADC", "ADCX", "ADD", "ADOX", "AND", "ANDN", "BSF", "BSR", "BT", "BTC", "BTR", "BTS",
            "CMP", "CMPXCHG", "CRC32", "DEC", "DIV", "IDIV", "IMUL", "IMUL3", "INC", "LZCNT",
            "MOV", "MOVBE", "MUL", "MULX", "NEG", "NOT", "OR", "POP", "POPCNT", "PUSH", "RCL",
            "RCR", "ROL", "ROR", "SAL", "SAR", "SBB", "SHL", "SHR", "SUB", "TEST", "TZCNT", "XADD",
            "XCHG", "XOR",
        ],
        types: X86_INTEGERS,
        variants: &[],
    },
    // Here `D` is Go's other name for `Q`, and `O` is a whole vector register.
    Family { operations: &["MOV"], types: &[("D", 8), ("O", 16), ("OU", 16)], variants: &[] },
    // The single elements of vectors keep Intel's codes.
    Family {
        operations: &["PEXTR", "PINSR", "VMOV", "VPBROADCAST", "VPEXTR", "VPINSR"],
        types: &[("B", 1), ("W", 2), ("D", 4), ("Q", 8)],
        variants: &[],
    },
    Family {
        operations: &[
            "ADD",
            "CMP",
            "COMI",
            "DIV",
            "MAX",
            "MIN",
            "MOV",
            "MUL",
            "ROUND",
            "SQRT",
            "SUB",
            "UCOMI",
            "VADD",
            "VBROADCAST",
            "VDIV",
            "VMOV",
            "VMUL",
            "VSQRT",
            "VSUB",
        ],
        types: &[("SS", 4), ("SD", 8)],
        variants: &[],
    },
    // The x87 unit converts from and to floats, doubles and integers, and may pop its stack.
    Family {
        operations: &["FADD", "FCOM", "FDIV", "FDIVR", "FMOV", "FMUL", "FSUB", "FSUBR"],
        types: &[("F", 4), ("D", 8), ("W", 2), ("L", 4), ("V", 8)],
        variants: &["P"],
    },
    // A condition is stored as a byte.
    Family {
        operations: &["SET"],
        types: &[("", 1)],
        variants: &[
            "CC", "CS", "EQ", "GE", "GT", "HI", "LE", "LS", "LT", "MI", "NE", "OC", "OS", "PC",
            "PL", "PS",
        ],
    },
];

pub(super) const ARM: &[Family] = &[Family {
    operations: &["MOV"],
    types: &[("B", 1), ("H", 2), ("W", 4), ("F", 4), ("D", 8)],
    variants: &["S", "U"],
}];

/// LoongArch has these too.
pub(super) const MIPS: &[Family] = &[Family {
    operations: &["MOV"],
    types: &[("B", 1), ("H", 2), ("W", 4), ("V", 8), ("F", 4), ("D", 8)],
    variants: &["U"],
}];

/// Power and z/Architecture. The variants extend with zeros, update the base or reverse the bytes.
pub(super) const IBM: &[Family] = &[
    Family {
        operations: &["MOV"],
        types: &[("B", 1), ("H", 2), ("W", 4), ("D", 8)],
        variants: &["Z", "U", "ZU", "BR"],
    },
    Family { operations: &["FMOV"], types: &[("S", 4), ("D", 8)], variants: &["U"] },
];

pub(super) fn width(families: &[Family], mnemonic: &str) -> Option<u64> {
    families.iter().find_map(|family| {
        let mut endings = family.operations.iter().filter_map(|it| mnemonic.strip_prefix(it));
        endings.find_map(|ending| family.width_of_ending(ending))
    })
}

impl Family {
    fn width_of_ending(&self, ending: &str) -> Option<u64> {
        self.types.iter().find_map(|&(code, width)| {
            let variant = ending.strip_prefix(code)?;
            (variant.is_empty() || self.variants.contains(&variant)).then_some(width)
        })
    }
}
