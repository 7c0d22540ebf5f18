//! Checks that a function is well-formed. Each stage relies on those before it.

mod operands;

use std::fmt;

use rustc_hash::FxHashSet;

use super::{Block, Function, Op, Value};

/// What is wrong with a [`Function`]. It means a bug in the builder, not in the Go code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Malformed(String);

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Malformed {}

type Verdict = Result<(), Malformed>;

fn require(holds: bool, subject: impl fmt::Display, problem: &str) -> Verdict {
    if holds { Ok(()) } else { Err(Malformed(format!("{subject} {problem}"))) }
}

impl Function<'_> {
    /// Checks its structure, edges, phis, dominators and users, that each definition dominates
    /// its uses, and the types of all operands and results.
    pub fn verify(&self) -> Result<(), Malformed> {
        self.verify_arenas()?;
        self.blocks().try_for_each(|block| self.verify_block(block))?;
        self.verify_edges()?;
        self.values().try_for_each(verify_dominance)?;
        self.verify_users()?;
        self.values().try_for_each(|value| {
            operands::verify(self, value).map_err(|problem| {
                let operands = Vec::from_iter(value.operands().take(8).map(Value::ty));
                Malformed(format!("{value} = {} : {} {problem}; its operands are {operands:?}, and it comes from {}", value.op(), value.ty(), value.node()))
            })
        })
    }

    /// The blocks share out the values, and no id is out of range.
    fn verify_arenas(&self) -> Verdict {
        let mut next = 0;
        for (block, data) in self.blocks().zip(&self.blocks) {
            require(
                data.values.start == next && !data.values.is_empty(),
                block,
                "is empty or out of place",
            )?;
            next = data.values.end;
            let exist = data
                .predecessors
                .iter()
                .chain(&data.successors)
                .all(|&other| (other as usize) < self.blocks.len());
            require(exist, block, "has an edge to a block that does not exist")?;
        }
        require(
            next as usize == self.instructions.len(),
            "the function",
            "has values outside its blocks",
        )?;
        for (value, instruction) in self.values().zip(&self.instructions) {
            let mut exist = true;
            instruction.code.each_operand(&self.lists, |&id| exist &= id < next);
            require(exist, value, "has an operand that does not exist")?;
            require(
                self.node.contains(instruction.node),
                value,
                "comes from outside the function",
            )?;
        }
        Ok(())
    }

    fn verify_block(&self, block: Block<'_, '_>) -> Verdict {
        let mut only_phis = true;
        for value in block.values() {
            require(value.block().index() == block.index(), value, "names the wrong block")?;
            match self.instructions[value.index()].code.successors() {
                Some(count) => {
                    require(
                        value.index() == block.terminator().index(),
                        value,
                        "ends its block early",
                    )?;
                    require(
                        count == block.successors().len(),
                        block,
                        "has the wrong number of successors",
                    )?;
                }
                None => require(
                    value.index() != block.terminator().index(),
                    block,
                    "has no terminator",
                )?,
            }
            match value.op() {
                Op::Phi { edges } => {
                    require(only_phis, value, "is a phi after another instruction")?;
                    require(
                        edges.len() == block.predecessors().len() && edges.len() > 1,
                        value,
                        "lacks one edge for each of several predecessors",
                    )?;
                    continue;
                }
                Op::Param { .. } | Op::FreeVar { .. } | Op::MayRecover => {
                    require(block.index() == 0, value, "belongs in the entry block")?
                }
                _ => {}
            }
            only_phis = false;
        }
        Ok(())
    }

    fn verify_edges(&self) -> Verdict {
        let mut edges = FxHashSet::default();
        for block in self.blocks() {
            for next in block.successors() {
                require(edges.insert((block, next)), block, "has two edges to one block")?;
            }
        }
        for block in self.blocks() {
            for from in block.predecessors() {
                require(
                    edges.remove(&(from, block)),
                    block,
                    "has a predecessor that does not lead to it",
                )?;
            }
        }
        require(edges.is_empty(), "a block", "lacks a predecessor that leads to it")?;
        for block in self.blocks() {
            let Some(dominator) = block.dominator() else {
                require(
                    block.predecessors().len() == 0,
                    block,
                    "is the entry but has a predecessor",
                )?;
                continue;
            };
            require(
                block.predecessors().any(|from| from.index() < block.index()),
                block,
                "is unreachable or out of order",
            )?;
            // If this holds for every edge, no path can get round a block's ancestors in the tree.
            require(
                block.predecessors().all(|from| dominator.dominates(from)),
                block,
                "can be reached without passing its dominator",
            )?;
        }
        Ok(())
    }

    fn verify_users(&self) -> Verdict {
        let mut users = vec![Vec::new(); self.instructions.len()];
        for user in self.values() {
            user.operands().for_each(|operand| users[operand.index()].push(user));
        }
        self.values().zip(users).try_for_each(|(value, users)| {
            require(value.users().eq(users), value, "has the wrong list of users")
        })
    }
}

fn verify_dominance(user: Value<'_, '_>) -> Verdict {
    let is_defined = match user.op() {
        Op::Phi { edges } => {
            edges.zip(user.block().predecessors()).all(|(edge, from)| edge.block().dominates(from))
        }
        _ => user.operands().all(|operand| operand != user && operand.dominates(user)),
    };
    require(is_defined, user, "has an operand whose definition does not dominate it")
}
