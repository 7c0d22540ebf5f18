//! Gives each tracker types of fact of its own, without making the analysis generic.

use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use gosift_engine::FlagValue;
use gosift_engine::prelude::*;
use gosift_passes::ssa;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::calls::{self, Methods};
use super::model::{Flow, Model};
use super::outline::{self, Outline};
use super::routes::Routes;
use super::seeds::{self, Seeds};
use super::trace::{self, Exposure, Trace};
use super::transfer::{self, Transfer};

static FOLLOW: Flag<Reach> = Flag::new(
    "follow",
    "all",
    "Whose functions values are followed into: `package`, `module` or `all`.",
);

pub(super) static COARSE: Flag<bool> = Flag::new(
    "coarse",
    "false",
    "Guess as gosec does: a struct with a tainted field is tainted for the functions that it is \
     passed to, numbers carry taint, and a function value may be any literal of its type.",
);

enum Reach {
    Package,
    Module,
    All,
}

impl FlagValue for Reach {
    fn parse(text: &str) -> Result<Self, String> {
        match text {
            "package" => Ok(Self::Package),
            "module" => Ok(Self::Module),
            "all" => Ok(Self::All),
            _ => Err("expected package, module or all".to_owned()),
        }
    }
}

/// Whether the analysis looks into a package. The standard library is left to the flows, which
/// name its sources, sinks and sanitizers.
pub(super) fn is_in_reach(pass: &Pass<'_>, other: Package<'_>) -> bool {
    let own = pass.package();
    let is_near = match pass.flag(&FOLLOW) {
        Reach::Package => false,
        Reach::Module => other.module().map(|it| &it.path) == own.module().map(|it| &it.path),
        Reach::All => true,
    };
    own == other || (is_near && !other.is_standard())
}

pub(super) fn is_followed(pass: &Pass<'_>, object: Object<'_>) -> bool {
    is_declared(object) && object.package().is_some_and(|package| is_in_reach(pass, package))
}

fn is_declared(object: Object<'_>) -> bool {
    match object.kind() {
        ObjectKind::Func | ObjectKind::Method => !object.is_abstract(),
        kind => kind == ObjectKind::Var && object.is_package_level(),
    }
}

trait Data: Clone + Eq + fmt::Debug + Serialize + DeserializeOwned + Send + Sync + 'static {}

impl<T: Clone + Eq + fmt::Debug + Serialize + DeserializeOwned + Send + Sync + 'static> Data for T {}

/// `T` as a fact of the tracker with the marker `K`.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
struct Owned<K, T>(T, #[serde(skip)] PhantomData<fn() -> K>);

impl<K: Clone + Eq + 'static, T: Data> Fact for Owned<K, T> {}

impl<K, T: fmt::Debug> fmt::Display for Owned<K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

type ObjectFact<T> = fn(&Pass<'_>, Object<'_>) -> Option<T>;
type PackageFact<T> = fn(&Pass<'_>, Package<'_>) -> Option<T>;

/// The ways to read one tracker's facts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Facts {
    pub(super) outline: ObjectFact<Outline>,
    pub(super) transfer: ObjectFact<Transfer>,
    pub(super) trace: ObjectFact<Trace>,
    pub(super) exposure: ObjectFact<Exposure>,
    pub(super) routes_to_sinks: ObjectFact<Routes>,
    pub(super) routes_to_outputs: ObjectFact<Routes>,
    pub(super) methods: PackageFact<Methods>,
    pub(super) seeds: PackageFact<Seeds>,
}

/// The marker of the second kind of [`Routes`].
type Outputs<K> = (K,);

impl Facts {
    pub(super) fn of<K: Clone + Eq + 'static>() -> Self {
        Self {
            outline: of_object::<K, _>,
            transfer: of_object::<K, _>,
            trace: of_object::<K, _>,
            exposure: of_object::<K, _>,
            routes_to_sinks: of_object::<K, _>,
            routes_to_outputs: of_object::<Outputs<K>, _>,
            methods: of_package::<K, _>,
            seeds: of_package::<K, _>,
        }
    }
}

fn of_object<K: Clone + Eq + 'static, T: Data>(pass: &Pass<'_>, object: Object<'_>) -> Option<T> {
    pass.fact::<Owned<K, T>>(object).map(|fact| fact.0)
}

fn of_package<K: Clone + Eq + 'static, T: Data>(pass: &Pass<'_>, it: Package<'_>) -> Option<T> {
    pass.package_fact::<Owned<K, T>>(it).map(|fact| fact.0)
}

/// What a derivation has besides its pass.
#[derive(Clone, Copy)]
pub(super) struct Context<'m> {
    pub(super) model: &'m Model,
    pub(super) facts: Facts,
}

type MakeFlows = Box<dyn Fn() -> Vec<Flow> + Send + Sync>;

struct LazyContext {
    flows: MakeFlows,
    model: OnceLock<Result<Model, String>>,
    facts: Facts,
}

impl LazyContext {
    fn get(&self, pass: &Pass<'_>) -> Context<'_> {
        match self.model.get_or_init(|| Model::new((self.flows)())) {
            Ok(model) => Context { model, facts: self.facts },
            Err(why) => pass.fail(why.clone()),
        }
    }

    fn for_objects<K: Clone + Eq + 'static, T: Data>(
        self: &Arc<Self>,
        analyzer: Analyzer,
        derive: for<'a> fn(&mut Pass<'a>, Context<'_>, Object<'a>) -> Option<T>,
    ) -> Analyzer {
        let lazy = Arc::clone(self);
        analyzer.derives(is_declared, move |pass, object| {
            let context = lazy.get(pass);
            derive(pass, context, object).map(|data| Owned::<K, T>(data, PhantomData))
        })
    }

    fn for_packages<K: Clone + Eq + 'static, T: Data>(
        self: &Arc<Self>,
        analyzer: Analyzer,
        derive: for<'a> fn(&Pass<'a>, Context<'_>, Package<'a>) -> Option<T>,
    ) -> Analyzer {
        let lazy = Arc::clone(self);
        analyzer.derives_for_packages(move |pass, package| {
            derive(pass, lazy.get(pass), package).map(|data| Owned::<K, T>(data, PhantomData))
        })
    }
}

pub(super) fn derive_all<K: Clone + Eq + 'static>(blank: Analyzer, flows: MakeFlows) -> Analyzer {
    let lazy = Arc::new(LazyContext { flows, model: OnceLock::new(), facts: Facts::of::<K>() });
    let mut analyzer = blank.requires(ssa::analyzer).with_flag(&FOLLOW).with_flag(&COARSE);
    analyzer = lazy.for_objects::<K, _>(analyzer, outline::derive);
    analyzer = lazy.for_objects::<K, _>(analyzer, transfer::derive);
    analyzer = lazy.for_objects::<K, _>(analyzer, trace::derive);
    analyzer = lazy.for_objects::<K, _>(analyzer, trace::derive_exposure);
    analyzer = lazy.for_objects::<K, _>(analyzer, trace::derive_routes);
    analyzer = lazy.for_objects::<Outputs<K>, _>(analyzer, transfer::derive_routes);
    analyzer = lazy.for_packages::<K, _>(analyzer, calls::derive_methods);
    lazy.for_packages::<K, _>(analyzer, seeds::derive)
}
