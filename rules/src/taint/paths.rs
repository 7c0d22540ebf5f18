//! Whole paths, put together from the hops of each function.

use std::cell::OnceCell;

use gosift_engine::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::Facts;
use super::graph::Origin;
use super::held::Taint;
use super::label::{Input, Rules};
use super::name::Name;
use super::routes::{Event, Goal};
use super::seeds::{Seed, Seeds, declarations};
use super::trace::{Hop, Next};

/// A path tells of so many calls before its sink, and goes so deep into those that return.
const MOST_CALLS: usize = 50;

/// The way from a source to a sink.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Path<'a> {
    /// The source's full name.
    pub source: String,
    /// The sink's full name.
    pub sink: String,
    /// The call of the sink, or the call that leaves the package on the way there.
    pub place: Node<'a>,
    /// The places from the source to the sink, each with what happens to the value there.
    pub steps: Vec<(Location, String)>,
    /// Whether gosec would not find it.
    #[doc(hidden)]
    pub is_beyond_peer: bool,
}

/// A hop, and the function that it is in.
type Leg<'a> = (Object<'a>, Hop);

/// A hop that a search has reached.
struct Visit<'a> {
    leg: Leg<'a>,
    /// The position of the hop that it started from.
    first: usize,
    previous: Option<usize>,
}

/// The paths of one flow that start in a package: a shortest one for each place.
pub(super) fn paths<'a>(
    pass: &Pass<'a>,
    facts: Facts,
    package: Package<'a>,
    flow: &str,
) -> Vec<Path<'a>> {
    let Some(Seeds { rules, seeds }) = (facts.seeds)(pass, package) else { return Vec::new() };
    let Some(position) = rules.iter().position(|name| name == flow) else {
        pass.fail(format!("its tracker has no flow named {flow}"))
    };
    let bit = 1 << position;
    let seeds = Vec::from_iter(seeds.iter().filter(|seed| seed.hop.label.rules & bit != 0));
    if seeds.is_empty() {
        return Vec::new();
    }
    let search = Search { pass, facts, package, dependencies: OnceCell::new(), bit };
    let (mut paths, mut places) = (Vec::new(), FxHashSet::default());
    for is_beyond_peer in [false, true] {
        paths.extend(search.in_package(&seeds, is_beyond_peer, &mut places));
    }
    paths
}

struct Search<'s, 'a> {
    pass: &'s Pass<'a>,
    facts: Facts,
    package: Package<'a>,
    dependencies: OnceCell<FxHashMap<&'a str, Package<'a>>>,
    bit: Rules,
}

impl<'a> Search<'_, 'a> {
    fn resolve(&self, name: &Name) -> Option<Object<'a>> {
        if name.package == self.package.path() {
            return name.resolve(self.package);
        }
        let index = || self.package.dependencies().into_iter().map(|it| (it.path(), it)).collect();
        name.resolve(*self.dependencies.get_or_init(index).get(&*name.package)?)
    }

    /// Whether a hop is one of the flow's, or of those that gosec follows.
    fn takes(&self, hop: &Hop, is_beyond_peer: bool) -> bool {
        self.bit & if is_beyond_peer { hop.label.rules } else { hop.label.seen } != 0
    }

    fn legs_from(&self, name: &Name, input: Input, is_beyond_peer: bool) -> Vec<Leg<'a>> {
        let Some(function) = self.resolve(name) else { return Vec::new() };
        let Some(trace) = (self.facts.trace)(self.pass, function) else { return Vec::new() };
        let hops = trace.0.iter().filter(|hop| hop.taint.origin == Origin::Input(input));
        hops.filter(|hop| self.takes(hop, is_beyond_peer))
            .map(|hop| (function, hop.clone()))
            .collect()
    }

    /// Searches breadth first, as far as the hops that `is_end` accepts, until `found` returns false.
    fn search(
        &self,
        starts: Vec<Leg<'a>>,
        is_beyond_peer: bool,
        is_end: impl Fn(&Name) -> bool,
        mut found: impl FnMut(&[Visit<'a>], usize) -> bool,
    ) {
        let start = |(first, leg)| Visit { leg, first, previous: None };
        let mut visits = Vec::from_iter(starts.into_iter().enumerate().map(start));
        let (mut entered, mut current) = (FxHashSet::default(), 0);
        while let Some(&Visit { leg: (_, ref hop), first, .. }) = visits.get(current) {
            match &hop.next {
                Next::Callee(name, input) if !is_end(name) => {
                    if entered.insert((name.clone(), *input)) {
                        let legs = self.legs_from(name, *input, is_beyond_peer).into_iter();
                        visits.extend(legs.map(|leg| Visit {
                            leg,
                            first,
                            previous: Some(current),
                        }));
                    }
                }
                _ if found(&visits, current) => {}
                _ => return,
            }
            current += 1;
        }
    }

    /// The paths to the places that are not among `places` yet.
    fn in_package(
        &self,
        seeds: &[&Seed],
        is_beyond_peer: bool,
        places: &mut FxHashSet<Node<'a>>,
    ) -> Vec<Path<'a>> {
        let declarations = declarations(self.package);
        let seeds = Vec::from_iter(seeds.iter().filter(|it| self.takes(&it.hop, is_beyond_peer)));
        let start = |seed: &&&Seed| (declarations[seed.declaration].object(), seed.hop.clone());
        let (mut paths, mut tails) = (Vec::new(), FxHashMap::default());
        let is_outside = |name: &Name| name.package != self.package.path();
        self.search(
            seeds.iter().map(start).collect(),
            is_beyond_peer,
            is_outside,
            |visits, end| {
                let Visit { leg: (function, hop), first, .. } = &visits[end];
                let place = node_in(*function, hop.call).filter(|place| !places.contains(place));
                let Some(place) = place else { return true };
                let mut legs = legs_to(visits, end);
                if let Next::Callee(name, input) = &hop.next {
                    let tail = tails.entry((name.clone(), *input));
                    legs.extend_from_slice(tail.or_insert_with(|| self.to_sink(name, *input)));
                }
                if let Some((_, Hop { next: Next::Sink(sink), .. })) = legs.last() {
                    let (source, sink) = (seeds[*first].source.clone(), sink.clone());
                    let steps = self.steps(&legs, &source);
                    places.insert(place);
                    paths.push(Path { source, sink, place, steps, is_beyond_peer });
                }
                true
            },
        );
        paths
    }

    /// A shortest way from an input of a function of another package to a sink.
    fn to_sink(&self, name: &Name, input: Input) -> Vec<Leg<'a>> {
        let mut legs = Vec::new();
        self.search(
            self.legs_from(name, input, true),
            true,
            |_| false,
            |visits, end| {
                legs = legs_to(visits, end);
                false
            },
        );
        legs
    }

    fn steps(&self, legs: &[Leg<'a>], source: &str) -> Vec<(Location, String)> {
        let mut teller =
            Teller { search: self, source, steps: Vec::new(), told: FxHashSet::default() };
        for (function, hop) in legs {
            teller.tell(*function, &hop.taint, hop.goal, 0);
            let message = match &hop.next {
                Next::Sink(sink) => format!("it reaches {sink}"),
                Next::Callee(name, _) => format!("it is passed to {name}"),
            };
            teller.steps.extend(location_in(*function, hop.call).map(|call| (call, message)));
        }
        teller.steps.dedup();
        teller.steps
    }
}

/// The first hop on the way to a visit, and the last ones.
fn legs_to<'a>(visits: &[Visit<'a>], end: usize) -> Vec<Leg<'a>> {
    let way = std::iter::successors(Some(end), |&visit| visits[visit].previous);
    let mut way = Vec::from_iter(way.take(MOST_CALLS));
    way.push(visits[end].first);
    way.dedup();
    way.into_iter().rev().map(|visit| visits[visit].leg.clone()).collect()
}

fn node_in(function: Object<'_>, index: usize) -> Option<Node<'_>> {
    function.declaration()?.node_at_index(index)
}

/// Reading another package's node would analyse this one again after every edit there or below.
fn location_in(function: Object<'_>, index: usize) -> Option<Location> {
    Some(function.declaration()?.location_at_index(index))
}

/// Spells out the routes of one path.
struct Teller<'t, 'a> {
    search: &'t Search<'t, 'a>,
    source: &'t str,
    steps: Vec<(Location, String)>,
    /// A route is told once, which also ends recursion.
    told: FxHashSet<(Object<'a>, Taint, Goal)>,
}

impl<'a> Teller<'_, 'a> {
    fn tell(&mut self, function: Object<'a>, taint: &Taint, goal: Goal, depth: usize) {
        let Search { pass, facts, bit, .. } = *self.search;
        let is_detail = depth > 0 && (depth > MOST_CALLS || self.steps.len() > 4 * MOST_CALLS);
        if is_detail || !self.told.insert((function, taint.clone(), goal)) {
            return;
        }
        let routes = match goal {
            Goal::Call(_) => (facts.routes_to_sinks)(pass, function),
            Goal::Output(..) => (facts.routes_to_outputs)(pass, function),
        };
        for mark in routes.iter().flat_map(|routes| routes.between(taint, goal, bit)) {
            let Some(node) = location_in(function, mark.node) else { continue };
            let message = match &mark.event {
                Event::Enters => format!("it enters {}", Name::of(function)),
                Event::Stored => "it is stored".to_owned(),
                Event::Through(callee) => format!("it passes through {callee}"),
                Event::Inside(name, goal, taint) => {
                    if let Origin::Input(_) = taint.origin {
                        self.steps.push((node, format!("it is passed to {name}")));
                    }
                    if let Some(callee) = self.search.resolve(name) {
                        self.tell(callee, taint, *goal, depth + 1);
                    }
                    format!("it comes out of {name}")
                }
            };
            let is_first = self.steps.is_empty();
            self.steps.push((
                node,
                if is_first { format!("it comes from {}", self.source) } else { message },
            ));
        }
    }
}
