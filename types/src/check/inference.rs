//! Type inference.
//!
//! One inference solves for the type parameters of the callee and of every generic function
//! passed to it: first from typed arguments, then from constraints, last from untyped constants.

use std::ops::Range;

use gosift_syntax::ast::{NodeKind, TreeNode};

use super::calls::Call;
use super::instantiation::TypeList;
use super::operand::Operands;
use super::{Checker, Code, Node, Operand};
use crate::ty::{Cx, Flags, Matching, Signature, Ty, TyKind, Unifier};

struct Inference<'a> {
    cx: &'a Cx<'a>,
    unifier: Unifier<'a>,
    /// Three parallel lists: the type parameters, their variables, and their constraints.
    params: TypeList,
    variables: TypeList,
    constraints: TypeList,
}

/// A generic function that takes part in an inference.
struct Participant<'a> {
    generic: &'a Signature,
    variables: Range<usize>,
    /// Its signature in terms of the variables.
    ty: Ty,
}

impl<'a> Inference<'a> {
    fn new(cx: &'a Cx<'a>) -> Self {
        Self {
            cx,
            unifier: Unifier::new(cx),
            params: TypeList::new(),
            variables: TypeList::new(),
            constraints: TypeList::new(),
        }
    }

    fn join(&mut self, generic: &'a Signature, explicit: &[Ty]) -> Participant<'a> {
        let (cx, start) = (self.cx, self.variables.len());
        let params = cx.list(generic.type_params);
        self.params.extend_from_slice(params);
        self.variables.extend(
            (0..params.len()).map(|index| self.unifier.new_variable(explicit.get(index).copied())),
        );
        let variables = &self.variables[start..];
        self.constraints.extend(
            cx.list(generic.constraints)
                .iter()
                .map(|&constraint| cx.substitute(constraint, params, variables)),
        );
        // An argument that is written out is not up for inference, so `f[float64](1)` converts.
        let known: TypeList =
            explicit.iter().chain(variables.iter().skip(explicit.len())).copied().collect();
        Participant {
            generic,
            variables: start..self.variables.len(),
            ty: cx.instantiate_signature(generic, &known),
        }
    }

    fn solutions(&mut self) -> TypeList {
        (0..self.variables.len())
            .map(|index| self.unifier.solution(index as u32).unwrap_or(self.params[index]))
            .collect()
    }

    /// `ty` for a message: with what is known filled in, and names for the rest.
    fn readable(&mut self, ty: Ty) -> Ty {
        let solutions = self.solutions();
        self.cx.substitute(
            self.cx.substitute(ty, &self.variables, &solutions),
            &self.variables,
            &self.params,
        )
    }

    fn unsolved(&mut self) -> usize {
        (0..self.variables.len())
            .filter(|&index| self.unifier.solution(index as u32).is_none())
            .count()
    }

    /// Replaces the variables inside solutions by theirs. Fails with one that stays open.
    fn simplify(&mut self) -> Result<TypeList, usize> {
        let cx = self.cx;
        let mut solutions = TypeList::new();
        for index in 0..self.variables.len() {
            solutions.push(self.unifier.solution(index as u32).ok_or(index)?);
        }
        // Each round closes at least one solution, unless the rest refer to each other.
        let open =
            |solutions: &TypeList| solutions.iter().filter(|&&ty| cx.has(ty, Flags::INFER)).count();
        while let Some(first) = solutions.iter().position(|&ty| cx.has(ty, Flags::INFER)) {
            let closed: TypeList = solutions
                .iter()
                .zip(&self.variables)
                .map(|(&ty, &variable)| if cx.has(ty, Flags::INFER) { variable } else { ty })
                .collect();
            let next =
                solutions.iter().map(|&ty| cx.substitute(ty, &self.variables, &closed)).collect();
            if open(&next) == open(&solutions) {
                return Err(first);
            }
            solutions = next;
        }
        Ok(solutions)
    }
}

impl<'a> Checker<'a> {
    /// Instantiates the callee and the arguments, as far as they are generic.
    pub(super) fn infer_call(
        &mut self,
        call: Call<'a>,
        callee: &mut Operand<'a>,
        args: &mut Operands<'a>,
    ) -> Option<()> {
        let cx = self.cx;
        let mut inference = Inference::new(cx);
        let own = self.participant(&mut inference, callee);
        if own.is_some() {
            self.require(18, *call, "calling a generic function");
        }
        let signature = cx.signature(own.as_ref().map_or(cx.core(callee.ty)?, |own| own.ty))?;
        let params = self.parameter_types(call, signature, args.len());
        let mut passed = Vec::new();
        let mut untyped = TypeList::from_elem(Ty::INVALID, inference.variables.len());
        let mut constants = Vec::new();
        for (index, (arg, &param)) in args.iter().zip(&params).enumerate() {
            let participant = self.participant(&mut inference, arg);
            let ty = participant.as_ref().map_or(arg.ty, |participant| participant.ty);
            if let Some(participant) = participant {
                self.require(21, arg.node, "passing a generic function without its type arguments")
                    .then_some(())?;
                passed.push((index, participant));
            }
            if !cx.has(param, Flags::INFER) && !cx.has(ty, Flags::INFER) {
                continue;
            }
            if arg.is_invalid() || cx.under(ty) == Ty::INVALID {
                return None;
            }
            if !ty.is_untyped() {
                self.equate(&mut inference, param, arg, ty)?;
            } else if let (TyKind::Infer(variable), false) =
                (cx.kind(cx.unalias(param)), arg.is_nil())
            {
                constants.push((*variable, arg));
            }
        }

        let blurred = args.iter().any(|arg| arg.is_invalid() || cx.has(arg.ty, Flags::INVALID));
        self.apply_constraints(&mut inference, *call)?;
        for (variable, arg) in constants
            .into_iter()
            .filter(|(variable, _)| inference.unifier.solution(*variable).is_none())
        {
            let kind = &mut untyped[variable as usize];
            let Some(wider) =
                (if *kind == Ty::INVALID { Some(arg.ty) } else { kind.wider_untyped(arg.ty) })
            else {
                let message = format!(
                    "cannot infer {}: mismatched types {} and {}",
                    self.show(inference.params[variable as usize]),
                    self.show(*kind),
                    self.show(arg.ty)
                );
                return self.fail(arg.node, Code::CannotInfer, message);
            };
            *kind = wider;
        }
        for (variable, kind) in
            untyped.into_iter().enumerate().filter(|(_, kind)| *kind != Ty::INVALID)
        {
            inference.unifier.solve(variable as u32, kind.defaulted());
        }
        let solutions = match inference.simplify() {
            Ok(solutions) => solutions,
            Err(_) if blurred => return None,
            Err(open) => return self.reject_open(&inference, open, *call, callee.node),
        };
        if let Some(own) = own {
            self.instantiate_function(callee, *call, own.generic, &solutions[own.variables]);
        }
        for (index, participant) in passed {
            let site = args[index].node;
            self.instantiate_function(
                &mut args[index],
                site,
                participant.generic,
                &solutions[participant.variables],
            );
        }
        Some(())
    }

    /// Instantiates a generic function that is used as a value, of type `target` if that is known.
    #[cold]
    pub(super) fn infer_function_value(&mut self, x: &mut Operand<'a>, target: Option<Ty>) {
        if self.try_function_value(x, target).is_none() {
            x.invalidate();
        }
    }

    fn try_function_value(&mut self, x: &mut Operand<'a>, target: Option<Ty>) -> Option<()> {
        let cx = self.cx;
        let mut inference = Inference::new(cx);
        let own = self.participant(&mut inference, x)?;
        let is_partial = x.node.kind() == NodeKind::IndexExpr;
        match target.map(|target| cx.under(target)) {
            Some(Ty::INVALID) => return None,
            Some(target)
                if cx.signature(target).is_some() && (cx.dialect.language >= 21 || !is_partial) =>
            {
                self.require(21, x.node, "assigning a generic function without its type arguments")
                    .then_some(())?;
                self.equate(&mut inference, target, x, own.ty)?;
            }
            _ if is_partial => {}
            _ => {
                return self.fail(
                    x.node,
                    Code::TypeArguments,
                    format!("generic function {} needs type arguments here", self.text(x.node)),
                );
            }
        }
        self.apply_constraints(&mut inference, x.node)?;
        match inference.simplify() {
            Ok(solutions) => self.instantiate_function(x, x.node, own.generic, &solutions),
            Err(open) => return self.reject_open(&inference, open, x.node, x.node),
        }
        Some(())
    }

    fn participant(
        &self,
        inference: &mut Inference<'a>,
        x: &Operand<'a>,
    ) -> Option<Participant<'a>> {
        let generic = self.cx.signature(x.ty).filter(|_| self.cx.is_generic(x.ty))?;
        Some(inference.join(generic, &self.explicit_arguments(x.node)))
    }

    fn equate(
        &mut self,
        inference: &mut Inference<'a>,
        param: Ty,
        arg: &Operand<'a>,
        ty: Ty,
    ) -> Option<()> {
        if inference.unifier.unify(param, ty, Matching::Assign) {
            return Some(());
        }
        let (declared, known) = (
            self.cx.substitute(param, &inference.variables, &inference.params),
            inference.readable(param),
        );
        let inferred = if known == declared {
            String::new()
        } else {
            format!(", inferred as {}", self.show(known))
        };
        let message = format!(
            "type {} of {} does not match {}{inferred}",
            self.show(arg.ty),
            self.text(arg.node),
            self.show(declared)
        );
        self.fail(arg.node, Code::CannotInfer, message)
    }

    fn apply_constraints(&mut self, inference: &mut Inference<'a>, site: Node<'a>) -> Option<()> {
        loop {
            let unsolved = inference.unsolved();
            for index in 0..inference.variables.len() {
                let constraint = inference.constraints[index];
                if !inference.unifier.apply_constraint(index as u32, constraint) {
                    let (arg, constraint) = (
                        inference.readable(inference.variables[index]),
                        inference.readable(constraint),
                    );
                    let message = match self.cx.satisfies(arg, constraint) {
                        Err(why) => self.explain(arg, "satisfy", constraint, why),
                        Ok(()) => {
                            format!("{} does not match {}", self.show(arg), self.show(constraint))
                        }
                    };
                    return self.fail(site, Code::UnsatisfiedConstraint, message);
                }
            }
            if inference.unsolved() == unsolved {
                return Some(());
            }
        }
    }

    fn reject_open<T>(
        &mut self,
        inference: &Inference<'a>,
        open: usize,
        site: Node<'a>,
        function: Node<'a>,
    ) -> Option<T> {
        // With part of a constraint unknown, it cannot be said what should have been inferred.
        if inference.constraints.iter().any(|&constraint| self.cx.is_incomplete(constraint))
            || self.cx.has(self.info(function).ty, Flags::INVALID)
        {
            return None;
        }
        self.fail(
            site,
            Code::CannotInfer,
            format!(
                "cannot infer {} for {}",
                self.show(inference.params[open]),
                self.text(function)
            ),
        )
    }
}
