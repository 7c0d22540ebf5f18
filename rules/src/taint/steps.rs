//! What each kind of instruction makes its value from.

use std::rc::Rc;

use gosift_engine::prelude::*;
use gosift_passes::ssa::{Const, Function, Op, Value, Values};

use super::calls::{self, Target};
use super::facts::{COARSE, Context, is_followed};
use super::graph::{Origin, Part, Step};
use super::held::{Change, Field, Taint, is_wide};
use super::label::{Input, Label};
use super::memory::{self, Memory, Write};
use super::name::Name;
use super::outline::shape;
use super::routes::{Event, Goal};
use super::transfer::{Slot, Transfer};

pub(super) struct Stepper<'s, 'f, 'a> {
    pub(super) pass: &'s Pass<'a>,
    pub(super) context: Context<'s>,
    pub(super) memory: Memory<'f, 'a>,
    /// Whether the flows are those of one call, whose caller knows what the parameters hold.
    is_for_caller: bool,
    /// Whether the places on the way are wanted.
    marks_places: bool,
}

type Steps<'f, 'a> = Vec<Step<'f, 'a>>;

impl<'s, 'f, 'a> Stepper<'s, 'f, 'a> {
    pub(super) fn new(
        pass: &'s Pass<'a>,
        context: Context<'s>,
        functions: &'f [Rc<Function<'a>>],
    ) -> Self {
        let memory = Memory::new(functions);
        Self { pass, context, memory, is_for_caller: false, marks_places: false }
    }

    pub(super) fn for_caller(
        pass: &'s Pass<'a>,
        context: Context<'s>,
        functions: &'f [Rc<Function<'a>>],
    ) -> Self {
        Self { is_for_caller: true, ..Self::new(pass, context, functions) }
    }

    pub(super) fn marking_places(self) -> Self {
        Self { marks_places: true, ..self }
    }

    pub(super) fn steps(&self, value: Value<'f, 'a>, part: Part) -> Steps<'f, 'a> {
        if let Part::Argument(position) = part {
            let calls = self.memory.dynamic_calls_like(value).iter();
            let arguments = calls.filter_map(|&call| memory::inputs(call).get(position).copied());
            return arguments.map(|it| Step::From(it, Part::Whole, Label::SEEN)).collect();
        }
        if let Part::Returned(position, field) = part {
            let part = field.map_or(Part::Whole, Part::Field);
            let results = self
                .memory
                .anchored_at(value)
                .into_iter()
                .flat_map(|it| memory::results(it, position));
            return results
                .map(|it| Step::From(it, part, Label::seen_if(is_parameter(it))))
                .collect();
        }
        let mut steps = self.made_from(value, part);
        steps.extend(self.written_to(value, part));
        steps
    }

    fn made_from(&self, value: Value<'f, 'a>, part: Part) -> Steps<'f, 'a> {
        let operands =
            |label| Vec::from_iter(value.operands().map(|it| Step::From(it, part, label)));
        match value.op() {
            Op::Param { .. } => self.parameter(value, part),
            Op::FreeVar { .. } => {
                vec![Step::From(self.memory.address(value).root, part, Label::SEEN)]
            }
            Op::Global { variable, .. } => self.global(value, variable, part),
            Op::Field { base, index, .. } | Op::FieldAddr { base, index, .. } => {
                let mut steps = vec![
                    Step::From(base, Part::Field(index), Label::SEEN)
                        .changing(Change::read(Field::of(base.ty(), index))),
                ];
                // For gosec's rules, a field of such a parameter is a source whoever calls.
                let peer = Label::new(self.context.model.with_peer, self.context.model.with_peer);
                steps.extend(self.typed_source(base, Origin::Source).map(|it| it.limited(peer)));
                if let Some((name, label)) = self.context.model.field_source(base.ty(), index) {
                    steps.push(Step::Origin(Origin::Source(name), value.node(), label));
                }
                steps
            }
            Op::Load { address: base, .. }
            | Op::IndexAddr { base, .. }
            | Op::Slice { base, .. }
            | Op::Lookup { map: base, .. } => vec![Step::From(base, part, Label::SEEN)],
            Op::Index { base, .. } => {
                vec![Step::From(base, part, Label::seen_if(base.ty().as_basic().is_none()))]
            }
            Op::Composite { keys, values, .. } => {
                composite(value, keys, values, part, self.is_for_caller)
            }
            Op::Retype { value: inner, .. } if inner.ty().is_error() => Vec::new(),
            Op::Retype { .. } => operands(Label::seen_if(value.ty().as_interface().is_none())),
            Op::Phi { .. }
            | Op::Unary { .. }
            | Op::Binary { .. }
            | Op::Convert { .. }
            | Op::MakeInterface { .. }
            | Op::TypeAssert { .. }
            | Op::Builtin { .. } => operands(Label::SEEN),
            Op::Receive { .. }
            | Op::Received { .. }
            | Op::Case { .. }
            | Op::Range { .. }
            | Op::Next { .. }
            | Op::MethodValue { .. }
            | Op::Unknown { .. } => operands(Label::UNSEEN),
            Op::Extract { tuple, index, .. } => match tuple.op() {
                Op::Call { .. } => self.result(tuple, index, part),
                _ => operands(Label::SEEN),
            },
            Op::Call { .. } => self.result(value, 0, part),
            // Whoever is given a function can get its result.
            Op::Closure { .. } => {
                let results =
                    self.memory.literal(value).into_iter().flat_map(|it| memory::results(it, 0));
                results.map(|result| Step::From(result, part, Label::UNSEEN)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The source that a parameter is by its type.
    fn typed_source(
        &self,
        value: Value<'f, 'a>,
        origin: impl FnOnce(String) -> Origin,
    ) -> Option<Step<'f, 'a>> {
        self.memory.parameter(value).filter(|_| !self.is_for_caller)?;
        let (name, label) = self.context.model.parameter_source(value.ty())?;
        Some(Step::Origin(origin(name), value.node(), label))
    }

    fn parameter(&self, value: Value<'f, 'a>, part: Part) -> Steps<'f, 'a> {
        let Some((index, function)) = self.memory.parameter(value) else { return Vec::new() };
        if function.kind() != NodeKind::FuncLit {
            let field = part.field().filter(|_| !is_wide(value.ty()));
            let input = Input { index, field, leaf: None };
            return vec![Step::Origin(Origin::Input(input), value.node(), Label::SEEN)];
        }
        let (mut steps, mut is_called) = (Vec::new(), false);
        let is_own = |value| self.memory.literal(value).is_some_and(|it| it.node() == function);
        for &call in self.memory.calls_with(function) {
            is_called |= call.operands().next().is_some_and(is_own);
            steps.extend(self.passed_by(call, is_own, index, part));
        }
        if *self.pass.flag(&COARSE) {
            let first = function.ty().and_then(|ty| self.memory.first_dynamic_call(ty));
            steps.extend(
                first.map(|call| Step::From(call, Part::Argument(index), Label::SEEN_AT_SINK)),
            );
        }
        let origin = |source| Origin::Callback {
            source,
            shape: function.ty().map(shape).unwrap_or_default(),
        };
        steps.extend(self.typed_source(value, origin).filter(|_| !is_called));
        steps
    }

    /// What the declaration gives as one argument to a function that it has as a parameter.
    pub(super) fn arguments_for(
        &self,
        function: Value<'f, 'a>,
        argument: usize,
        part: Part,
    ) -> Steps<'f, 'a> {
        let calls = function.users().filter(|user| matches!(user.op(), Op::Call { .. }));
        calls.flat_map(|call| self.passed_by(call, |it| it == function, argument, part)).collect()
    }

    /// What a call gives as one argument to a function value, which it calls or hands on.
    pub(super) fn passed_by(
        &self,
        call: Value<'f, 'a>,
        is_wanted: impl Fn(Value<'f, 'a>) -> bool,
        argument: usize,
        part: Part,
    ) -> Steps<'f, 'a> {
        if call.operands().next().is_some_and(&is_wanted) {
            let value = memory::inputs(call).get(argument).copied();
            return Vec::from_iter(value.map(|it| Step::From(it, part, Label::SEEN_AT_SINK)));
        }
        let mut steps = Vec::new();
        for target in self.targets(call) {
            let Some(parameter) = target.inputs.iter().position(|&it| is_wanted(it)) else {
                continue;
            };
            if let Some(transfer) = self.transfer(target.function) {
                let (slot, label) =
                    (Slot::Callback { parameter, argument }, self.nearness(&target));
                steps.extend(self.output(&target, &transfer, slot, part, call, label));
            } else if !target.is_implementation {
                // A library calls back with parts of what else it was given.
                let data = self.passed_on(&target).filter(|it| it.ty().as_signature().is_none());
                let step = |it| Step::From(it, Part::Whole, Label::UNSEEN);
                steps.extend(data.map(|it| self.through(step(it), &target, call)));
            }
        }
        steps
    }

    fn global(&self, value: Value<'f, 'a>, variable: Object<'a>, part: Part) -> Steps<'f, 'a> {
        let mut steps = vec![Step::From(self.memory.address(value).root, part, Label::UNSEEN)];
        if let Some(roles) = self.context.model.roles(variable) {
            steps.push(source(variable, value, roles.source));
        } else if variable.declaration() != Some(value.node().declaration())
            && let Some(transfer) = self.transfer(variable)
        {
            let target = Target::new(variable, Vec::new());
            steps.extend(self.output(
                &target,
                &transfer,
                Slot::Result(0),
                part,
                value,
                Label::UNSEEN,
            ));
        }
        steps
    }

    pub(super) fn targets(&self, call: Value<'f, 'a>) -> Vec<Target<'f, 'a>> {
        calls::targets(self.pass, self.context.facts, &self.memory, call)
    }

    /// gosec looks into the functions of the package, but not through an interface.
    pub(super) fn nearness(&self, target: &Target<'f, 'a>) -> Label {
        let is_own = target.function.package() == Some(self.pass.package());
        Label::seen_if(is_own && !target.is_implementation)
    }

    /// `None` for what is not looked into. Round a cycle, the fact may not be known yet.
    fn transfer(&self, object: Object<'a>) -> Option<Transfer> {
        let read = || (self.context.facts.transfer)(self.pass, object).unwrap_or_default();
        is_followed(self.pass, object).then(read).filter(|transfer| !transfer.is_opaque)
    }

    fn marked(
        &self,
        step: Step<'f, 'a>,
        at: Value<'f, 'a>,
        event: impl FnOnce() -> Event,
    ) -> Step<'f, 'a> {
        if self.marks_places { Step::Marked(Box::new(step), at.node(), event()) } else { step }
    }

    fn through(
        &self,
        step: Step<'f, 'a>,
        target: &Target<'f, 'a>,
        call: Value<'f, 'a>,
    ) -> Step<'f, 'a> {
        self.marked(step.changing(Change::by(target.function)), call, || {
            Event::Through(target.function.full_name())
        })
    }

    /// The steps back from one output of a call, by the callee's summary.
    fn output(
        &self,
        target: &Target<'f, 'a>,
        transfer: &Transfer,
        slot: Slot,
        part: Part,
        call: Value<'f, 'a>,
        limit: Label,
    ) -> Steps<'f, 'a> {
        // gosec does not look into another package: it follows every argument, and finds no source.
        let is_afar = target.function.package() != Some(self.pass.package());
        let shows_source = matches!(part, Part::Field(_)) || matches!(slot, Slot::Callback { .. });
        let (position, flows) = transfer.flows(slot, part);
        let step = |(taint, label): &(Taint, Label)| {
            let Taint { origin, held } = taint;
            let step = if let Origin::Input(input) = origin {
                let (value, part) = target.given(*input)?;
                let label = if is_afar { Label::new(label.rules, label.rules) } else { *label };
                Step::From(value, part, label.and(limit)).changing(input.change(value.ty(), *held))
            } else {
                let label = label.and(limit).and(Label::seen_if(shows_source && !is_afar));
                Step::Origin(origin.clone(), call.node(), label)
                    .changing(Change { then: *held, ..Change::NONE })
            };
            let goal = Goal::Output(slot, position);
            Some(self.marked(step, call, || {
                Event::Inside(Name::of(target.function), goal, taint.clone())
            }))
        };
        flows.iter().filter_map(step).collect()
    }

    fn result(&self, call: Value<'f, 'a>, position: usize, part: Part) -> Steps<'f, 'a> {
        let Op::Call { callee, .. } = call.op() else { return Vec::new() };
        if let Some(literal) = self.memory.literal(callee) {
            let step =
                |anchor| Step::From(anchor, Part::Returned(position, part.field()), Label::SEEN);
            return Vec::from_iter(memory::anchor(literal).map(step));
        }
        let (model, targets) = (self.context.model, self.targets(call));
        if targets.is_empty() {
            return call
                .operands()
                .map(|it| Step::From(it, Part::Whole, Label::UNSEEN).changing(Change::OPAQUE))
                .collect();
        }
        // What sanitizes as a method of an interface does so in every implementation.
        let kept = call.callee().map_or(Label::SEEN, |named| model.kept_by(named));
        let kept = kept.and(Label::seen_if(call.callee().is_some()));
        let mut steps = Vec::new();
        for target in &targets {
            let function = target.function;
            let label = kept.and(model.kept_by(function));
            if let Some(transfer) = self.transfer(function) {
                let label = label.and(Label::seen_if(!target.is_implementation));
                steps.extend(self.output(
                    target,
                    &transfer,
                    Slot::Result(position),
                    part,
                    call,
                    label,
                ));
            } else {
                // An interface's method stands for the implementations that are not known. Their
                // receivers are taken to be like those of the known ones.
                let is_guess = function.is_abstract() && !*self.pass.flag(&COARSE);
                let skipped = match target.is_implementation {
                    true if is_guess => target.inputs.len(),
                    _ => usize::from(is_guess && targets.len() > 1),
                };
                let step = |it| self.through(Step::From(it, Part::Whole, label), target, call);
                steps.extend(self.passed_on(target).skip(skipped).map(step));
            }
            steps.extend(model.roles(function).map(|roles| source(function, call, roles.source)));
        }
        steps
    }

    /// What the declaration puts into the memory that `root` refers to.
    pub(super) fn written_to(&self, root: Value<'f, 'a>, part: Part) -> Steps<'f, 'a> {
        let mut steps = Vec::new();
        for write in self.memory.writes(root) {
            let is_variable = matches!(root.op(), Op::Alloc { .. }) && write.address.is_near;
            let (inner, label) = match (write.address.field, part) {
                (None, _) => (part, Label::seen_if(is_variable)),
                (Some(_), Part::Whole) => (Part::Whole, Label::SEEN_IN_CALLEE),
                (field, _) if field != part.field() => continue,
                (_, Part::Field(_)) => (Part::Whole, Label::seen_if(is_variable)),
                _ => (Part::Whole, Label::UNSEEN),
            };
            let field = write.address.innermost.and_then(|(owner, index)| Field::of(owner, index));
            let stored = |value: Value<'f, 'a>, label| {
                let step = Step::From(value, inner, label).stored_in(field);
                // A parameter or a literal that moves into memory is no step in the source.
                let is_implicit = is_parameter(value) && write.instruction.node() == value.node()
                    || matches!(value.op(), Op::Composite { .. });
                if is_implicit {
                    step
                } else {
                    self.marked(step, write.instruction, || Event::Stored)
                }
            };
            match write.instruction.op() {
                Op::Store { value, .. } => {
                    // gosec loses the fields of a copied struct, but not those of `&T{...}`.
                    let is_copy = inner != Part::Whole && is_struct_copy(root, value);
                    steps.push(stored(value, label.and(Label::seen_if(!is_copy))));
                }
                Op::MapUpdate { key, value, .. } => {
                    steps.push(stored(value, Label::UNSEEN));
                    steps.push(stored(key, Label::UNSEEN));
                }
                Op::Send { value, .. } | Op::Case { send: Some(value), .. } => {
                    steps.push(stored(value, Label::UNSEEN));
                }
                Op::Builtin { args, .. } => {
                    let label = Label::seen_if(matches!(root.op(), Op::Make { .. }));
                    steps.extend(args.get(1).map(|from| stored(from, label)));
                }
                _ => steps.extend(
                    self.written_by_call(write, inner).into_iter().map(|it| it.stored_in(field)),
                ),
            }
        }
        steps
    }

    /// What the results of a function that is not looked into are taken to be made of.
    fn passed_on(&self, target: &Target<'f, 'a>) -> impl Iterator<Item = Value<'f, 'a>> {
        let (function, inputs, is_coarse) =
            (target.function, &target.inputs, *self.pass.flag(&COARSE));
        let has_receiver = function.kind() == ObjectKind::Method;
        let is_request = function.is("net/http", "NewRequest")
            || function.is("net/http", "NewRequestWithContext");
        let url = inputs.iter().copied().nth_back(1).filter(|_| is_request);
        let is_data = move |&(position, input): &(usize, Value<'f, 'a>)| match url {
            // A request goes where its URL says, whatever its body is.
            Some(url) if !is_coarse || url.constant().is_some() => input == url,
            _ if !is_coarse && function.is("reflect", "TypeOf") => false,
            _ => (has_receiver && position == 0) || !input.ty().is_named("context", "Context"),
        };
        inputs.iter().copied().enumerate().filter(is_data).map(|(_, input)| input)
    }

    fn written_by_call(&self, write: &Write<'f, 'a>, part: Part) -> Steps<'f, 'a> {
        let (call, model, mut steps) = (write.instruction, self.context.model, Vec::new());
        let mut targets = self.targets(call);
        // What an implementation writes to its receiver says nothing of the others' receivers.
        if write.position == 0
            && targets.iter().any(|it| it.function.is_abstract() && !it.is_implementation)
        {
            targets.retain(|target| !target.is_implementation);
        }
        for target in targets {
            // A method value brings its receiver with it.
            let position = write.position + target.inputs.len() - memory::inputs(call).len();
            let (function, slot) = (target.function, Slot::Parameter(position));
            let label = model.kept_by(function).and(Label::UNSEEN);
            if let Some(transfer) = self.transfer(function) {
                steps.extend(self.output(&target, &transfer, slot, part, call, label));
            } else if is_filled_in(function, position, target.inputs.len()) {
                let others = self.passed_on(&target).filter(|&it| it != target.inputs[position]);
                let step = |it| self.through(Step::From(it, Part::Whole, label), &target, call);
                steps.extend(others.map(step));
            }
            for (inputs, label) in model.roles(function).into_iter().flat_map(|it| &it.fills) {
                if target.select(inputs).contains(&position) {
                    steps.push(source(function, call, *label));
                }
            }
        }
        steps
    }
}

fn source<'f, 'a>(object: Object<'a>, at: Value<'f, 'a>, label: Label) -> Step<'f, 'a> {
    Step::Origin(Origin::Source(object.full_name()), at.node(), label)
}

fn is_parameter(value: Value<'_, '_>) -> bool {
    matches!(value.op(), Op::Param { .. })
}

/// Whether a store copies a struct, or moves a returned pointer into a captured variable.
fn is_struct_copy(variable: Value<'_, '_>, value: Value<'_, '_>) -> bool {
    let is_literal_address =
        matches!(variable.node().kind(), NodeKind::UnaryExpr | NodeKind::CompositeLit);
    matches!(value.op(), Op::Composite { .. }) && !is_literal_address
        || matches!(value.op(), Op::Call { .. }) && value.ty().pointee().is_some()
}

fn composite<'f, 'a>(
    literal: Value<'f, 'a>,
    keys: Values<'f, 'a>,
    values: Values<'f, 'a>,
    part: Part,
    is_for_caller: bool,
) -> Steps<'f, 'a> {
    match literal.ty().core().unwrap_or(literal.ty()).kind() {
        TypeKind::Struct(_) => {
            let label = match part {
                Part::Whole => Label::SEEN_IN_CALLEE,
                Part::Field(_) => {
                    Label::seen_if(literal.users().any(|it| matches!(it.op(), Op::Store { .. })))
                }
                _ => Label::UNSEEN,
            };
            let field_at = |position: usize| match keys.get(position).and_then(Value::constant) {
                Some(Const::Int(index)) => index as usize,
                _ => position,
            };
            let wanted = values
                .enumerate()
                .filter(|&(at, _)| part.field().is_none_or(|it| it == field_at(at)));
            let is_flat = |value: Value<'_, '_>| value.ty().without_pointer().as_struct().is_none();
            // In a callee, gosec does not follow a variable whose address is taken.
            let is_lost = |value: Value<'_, '_>| matches!(value.op(), Op::Load { address, .. } if is_for_caller && matches!(address.op(), Op::Alloc { .. }));
            let step = |(at, it)| {
                let label = label.and(Label::seen_if(is_flat(it) && !is_lost(it)));
                Step::From(it, Part::Whole, label).stored_in(Field::of(literal.ty(), field_at(at)))
            };
            wanted.map(step).collect()
        }
        TypeKind::Map(..) => {
            keys.chain(values).map(|it| Step::From(it, part, Label::UNSEEN)).collect()
        }
        _ => values.map(|it| Step::From(it, part, Label::SEEN_AT_SINK)).collect(),
    }
}

/// Whether a function that is not looked into fills this input from the others, by the
/// conventions of the standard library's names.
fn is_filled_in(function: Object<'_>, position: usize, count: usize) -> bool {
    let name = function.name();
    let starts = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
    if starts(&["Write", "Fprint", "Copy", "ReadFrom"]) || matches!(name, "Set" | "Add" | "Store") {
        position == 0 && name != "WriteTo"
    } else {
        starts(&["Read", "Decode", "Unmarshal", "Scan", "Sscan", "Fscan"])
            && position > 0
            && position + 1 == count
    }
}
