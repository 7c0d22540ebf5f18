//! Flows as data, and an index of them by name.

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use super::Tracker;
use super::label::{Label, Rules};
use super::name::{Name, owner_of};

/// One kind of flow to look for.
///
/// Its methods take [full names](Object::full_name) with white space between them, such as
/// `"os.Getenv (*net/http.Request).FormValue"`. A field is written like a method.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Flow {
    name: String,
    parts: Vec<Declared>,
    follows_numbers: bool,
    has_peer: bool,
    is_past_peer: bool,
}

#[derive(Clone, Debug)]
struct Declared {
    name: String,
    role: Purpose,
    is_beyond_peer: bool,
}

#[derive(Clone, Debug)]
enum Purpose {
    Source,
    Filler(Inputs),
    Sink(Inputs),
    GuessedSink(Inputs),
    Sanitizer,
}

/// Some of the values that a call is given.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inputs {
    /// All arguments.
    All,
    /// The receiver.
    Receiver,
    /// The argument at this position, from 0 and after any receiver. Those for `...` count as one.
    Argument(usize),
    /// All arguments after the first, if that one has a method of this name.
    WrittenTo(String),
}

impl Flow {
    /// A flow without sources or sinks yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Taints the results of these functions, the values of these variables and fields, and the
    /// parameters of these types where the callers are not known.
    pub fn sources(self, names: &str) -> Self {
        self.with(&Purpose::Source, names)
    }

    /// Taints what these functions are given to fill, as `Read` fills its argument.
    pub fn filling_sources(self, inputs: Inputs, names: &str) -> Self {
        self.with(&Purpose::Filler(inputs), names)
    }

    /// Ends a path where one of these functions is given a tainted value.
    pub fn sinks(self, inputs: Inputs, names: &str) -> Self {
        self.with(&Purpose::Sink(inputs), names)
    }

    /// More inputs of some [sinks](Self::sinks), which count only under the flag `coarse`.
    #[doc(hidden)]
    pub fn guessed_sinks(self, inputs: Inputs, names: &str) -> Self {
        self.with(&Purpose::GuessedSink(inputs), names)
    }

    /// Takes the results of these functions to be clean.
    pub fn sanitizers(self, names: &str) -> Self {
        self.with(&Purpose::Sanitizer, names)
    }

    /// Lets numbers, booleans, errors and contexts carry it too.
    pub fn through_numbers(self) -> Self {
        Self { follows_numbers: true, ..self }
    }

    /// Says that it is a rule of gosec.
    #[doc(hidden)]
    pub fn with_peer(self) -> Self {
        Self { has_peer: true, ..self }
    }

    /// Adds the sources and sinks that `add` declares, as ones that gosec does not have.
    #[doc(hidden)]
    pub fn beyond_peer(self, add: impl FnOnce(Self) -> Self) -> Self {
        Self { is_past_peer: false, ..add(Self { is_past_peer: true, ..self }) }
    }

    fn with(mut self, role: &Purpose, names: &str) -> Self {
        let is_beyond_peer = self.is_past_peer;
        let declared =
            |name: &str| Declared { name: name.to_owned(), role: role.clone(), is_beyond_peer };
        self.parts.extend(names.split_whitespace().map(declared));
        self
    }
}

/// What all flows say about one name.
#[derive(Default)]
pub(super) struct Roles {
    pub(super) source: Label,
    pub(super) fills: Vec<(Inputs, Label)>,
    pub(super) sinks: Vec<(Inputs, Label)>,
    pub(super) guessed_sinks: Vec<(Inputs, Label)>,
    pub(super) sanitizes: Rules,
}

impl Roles {
    fn is_source(&self) -> bool {
        !self.source.is_empty() || !self.fills.is_empty()
    }
}

#[derive(Default)]
pub(super) struct Model {
    pub(super) names: Vec<String>,
    /// The flows that are gosec's.
    pub(super) with_peer: Rules,
    pub(super) through_numbers: Rules,
    /// By last name, which most objects are told by.
    roles: FxHashMap<String, Vec<(Name, Roles)>>,
}

impl Model {
    pub(super) fn new(flows: Vec<Flow>) -> Result<Self, String> {
        if flows.len() > Tracker::MOST_FLOWS {
            return Err(format!("it has more flows than the limit of {}", Tracker::MOST_FLOWS));
        }
        let mut model = Self::default();
        for (position, flow) in flows.into_iter().enumerate() {
            let bit: Rules = 1 << position;
            let bit_if = |holds| if holds { bit } else { 0 };
            model.with_peer |= bit_if(flow.has_peer);
            model.through_numbers |= bit_if(flow.follows_numbers);
            for Declared { name, role, is_beyond_peer } in flow.parts {
                let name = Name::parse(&name).ok_or(format!("{name} is not a full name"))?;
                let label = Label::new(bit, bit_if(flow.has_peer && !is_beyond_peer));
                let roles = model.entry(name);
                match role {
                    Purpose::Source => _ = roles.source.add(label),
                    Purpose::Filler(inputs) => roles.fills.push((inputs, label)),
                    Purpose::Sink(inputs) => roles.sinks.push((inputs, label)),
                    Purpose::GuessedSink(inputs) => roles.guessed_sinks.push((inputs, label)),
                    Purpose::Sanitizer => roles.sanitizes |= bit,
                }
            }
            model.names.push(flow.name);
        }
        Ok(model)
    }

    fn entry(&mut self, name: Name) -> &mut Roles {
        let list = self.roles.entry(name.member.clone()).or_default();
        let position = list.iter().position(|(known, _)| *known == name).unwrap_or(list.len());
        if position == list.len() {
            list.push((name, Roles::default()));
        }
        &mut list[position].1
    }

    /// The roles of a member of a package, or of a method.
    pub(super) fn roles(&self, object: Object<'_>) -> Option<&Roles> {
        let list = self.roles.get(object.name())?;
        let (package, owner) = (object.package()?.path(), object.receiver().and_then(owner_of));
        let found =
            list.iter().find(|(it, _)| it.package == package && it.owner.as_deref() == owner);
        found.map(|(_, roles)| roles)
    }

    pub(super) fn sinks(&self, function: Object<'_>) -> &[(Inputs, Label)] {
        self.roles(function).map_or(&[], |roles| &roles.sinks)
    }

    /// The label of the flows that a function does not sanitize.
    pub(super) fn kept_by(&self, function: Object<'_>) -> Label {
        let kept = !self.roles(function).map_or(0, |roles| roles.sanitizes);
        Label::new(kept, kept)
    }

    /// Whether a function, variable or field may be a source. A field is told by its name alone.
    pub(super) fn may_be_source(&self, object: Object<'_>) -> bool {
        if object.kind() != ObjectKind::Field {
            return self.roles(object).is_some_and(Roles::is_source);
        }
        let mut list = self.roles.get(object.name()).into_iter().flatten();
        list.any(|(name, roles)| name.owner.is_some() && roles.is_source())
    }

    /// The name of a field of the struct that `owner` is or points to, if it is a source.
    pub(super) fn field_source(&self, owner: Type<'_>, index: usize) -> Option<(String, Label)> {
        let owner = owner.without_pointer();
        let list = self.roles.get(owner.as_struct()?.field(index)?.name())?;
        let is_own =
            |name: &Name| name.owner.as_ref().is_some_and(|own| owner.is_named(&name.package, own));
        let (name, roles) = list.iter().find(|(name, _)| is_own(name))?;
        Some((name.to_string(), roles.source))
    }

    /// The name of a parameter's type, and the flows for which that is a source.
    pub(super) fn parameter_source(&self, ty: Type<'_>) -> Option<(String, Label)> {
        let name = ty.without_pointer().as_named()?.object()?;
        let label = self.roles(name)?.source;
        (!label.is_empty()).then(|| (name.full_name(), label))
    }
}
