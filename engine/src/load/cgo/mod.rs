//! The types of `C`'s names, from the `go` command, which applies its own rules about flags.
//!
//! It is shown a stub in place of each file, and none of the package's C files. So no large C file
//! is compiled, and the answer depends on nothing but the stubs, the headers and the settings,
//! which are its key.

mod declarations;
mod headers;
mod stub;

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use gosift_types::Digest;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::setup::environment::Environment;
use super::setup::flags::{Flags, ModFlag};
use super::setup::go_command::GoCommand;
use super::setup::target::Target;
use super::setup::toolchain::Toolchain;
use super::{Origin, Package, Stamp};

pub(crate) use stub::same_uses_of_c;

/// The name under which the declarations join their package.
pub(crate) const DECLARATIONS_FILE: &str = "_cgo_gotypes.go";

/// What else, besides the platform and the tags, bears on how C is read.
const VARIABLES: &str = "CC CGO_CFLAGS CGO_CPPFLAGS CGO_CFLAGS_ALLOW CGO_CFLAGS_DISALLOW \
    CGO_CPPFLAGS_ALLOW CGO_CPPFLAGS_DISALLOW CPATH C_INCLUDE_PATH SDKROOT PKG_CONFIG \
    PKG_CONFIG_PATH PKG_CONFIG_LIBDIR GOAMD64 GO386 GOARM GOARM64 GOMIPS GOMIPS64 GOEXPERIMENT";

/// Go source that declares a package's names of `C`, or why there is none.
type Outcome = Result<Arc<[u8]>, String>;

/// Where declarations outlast a process.
pub(crate) trait Storage: Send + Sync {
    fn load(&self, key: Digest) -> Option<Vec<u8>>;
    fn store(&self, key: Digest, contents: &[u8]);
}

/// The answers that the `go` command has given.
#[derive(Default)]
pub(crate) struct KnownDeclarations {
    recent: Mutex<FxHashMap<Digest, Outcome>>,
    storage: Option<Box<dyn Storage>>,
}

impl fmt::Debug for KnownDeclarations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("KnownDeclarations")
    }
}

impl KnownDeclarations {
    pub(crate) fn stored_in(storage: impl Storage + 'static) -> Self {
        Self { recent: Mutex::default(), storage: Some(Box::new(storage)) }
    }

    /// What has failed may work once a library is installed.
    pub(crate) fn forget_failures(&self) {
        self.recent.lock().retain(|_, outcome| outcome.is_ok());
    }

    fn get_or_ask(&self, key: Digest, ask: impl FnOnce() -> Outcome) -> Outcome {
        const MOST_RECENT: usize = 1024;
        if let Some(known) = self.recent.lock().get(&key) {
            return known.clone();
        }
        let storage = self.storage.as_deref();
        let outcome = match storage.and_then(|storage| storage.load(key)) {
            Some(stored) => Ok(stored.into()),
            None => ask().inspect(|text| {
                if let Some(storage) = storage {
                    storage.store(key, text);
                }
            }),
        };
        let mut recent = self.recent.lock();
        if recent.len() >= MOST_RECENT {
            recent.clear();
        }
        recent.insert(key, outcome.clone());
        outcome
    }
}

/// The settings of one load with which the `go` command is asked.
#[derive(Clone, Debug)]
pub(crate) struct Cgo {
    dir: PathBuf,
    overrides: BTreeMap<OsString, OsString>,
    go: PathBuf,
    goroot: PathBuf,
    tags_flag: String,
    would_update_go_mod: bool,
    /// The flags and folders that the environment gives the C compiler.
    include_flags: String,
    /// Covers all that bears on every package.
    key: Digest,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "PascalCase", default)]
struct Listed {
    compiled_go_files: Vec<PathBuf>,
    error: Option<ListedError>,
    deps_errors: Vec<ListedError>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct ListedError {
    err: String,
}

impl Cgo {
    pub(super) fn new(
        dir: &Path,
        env: &Environment,
        flags: &Flags,
        toolchain: &Toolchain,
        target: &Target,
    ) -> Self {
        let tags = Vec::from_iter(flags.tags.iter().chain(&flags.sanitizers).map(String::as_str));
        let values = Vec::from_iter(VARIABLES.split_whitespace().map(|name| env.get(name)));
        let chosen = env.get("CC").unwrap_or_default();
        let compilers = chosen.split_whitespace().take(1).chain(["gcc", "clang"]);
        let stamp = |name| Some(Stamp::of(&env.find_program(name)?.metadata().ok()?));
        let compilers = Vec::from_iter(compilers.map(stamp));
        let all = (&toolchain.name, &target.os, &target.arch, &tags, values, compilers);

        let given = ["CGO_CPPFLAGS", "CGO_CFLAGS"].into_iter().filter_map(|name| env.get(name));
        let lists = ["CPATH", "C_INCLUDE_PATH"].into_iter().filter_map(|name| env.get_os(name));
        let folders = lists.flat_map(|list| Vec::from_iter(std::env::split_paths(&list)));
        let given = given.chain(folders.map(|folder| format!("-I{}", folder.display())));
        Self {
            dir: dir.to_owned(),
            overrides: env.overrides().clone(),
            go: toolchain.program(),
            goroot: toolchain.root.clone(),
            tags_flag: format!("-tags={}", tags.join(",")),
            would_update_go_mod: flags.mod_flag == Some(ModFlag::Update),
            include_flags: Vec::from_iter(given).join(" "),
            key: Digest::of(format!("{all:?}").as_bytes()),
        }
    }

    /// Also gives the headers, present or absent, whose change can alter the outcome.
    pub(crate) fn declarations(
        &self,
        package: &Package,
        known: &KnownDeclarations,
    ) -> (Outcome, Vec<PathBuf>) {
        let files = package.files().iter().filter(|file| file.uses_cgo);
        let mut stubs =
            Vec::from_iter(files.map(|file| (file.path(), stub::of(&file.text.borrowed()))));
        let preambles = Vec::from_iter(stubs.iter().map(|(_, stub)| &**stub));
        let (headers, consulted) = headers::scan(package.dir(), &preambles, &self.include_flags);
        let mut key = Vec::from(*self.key.as_bytes());
        for (path, stub) in &mut stubs {
            // The cache of the `go` command knows nothing of the headers either.
            stub.extend_from_slice(format!("// {headers}\n").as_bytes());
            key.extend_from_slice(Digest::of(path.as_os_str().as_encoded_bytes()).as_bytes());
            key.extend_from_slice(Digest::of(stub).as_bytes());
        }
        let ask = || {
            // `go` takes no overlay for a downloaded file, and has often built those already.
            let listed = if package.origin() == Origin::Local {
                self.list_stubs(package.dir(), &stubs)
            } else {
                self.list_package(package.path())
            };
            read_output(&listed?, package.name())
        };
        (known.get_or_ask(Digest::of(&key), ask), consulted)
    }

    fn list_package(&self, path: &str) -> Result<String, String> {
        let mut arguments = vec![OsString::from(&self.tags_flag)];
        // Loading must never rewrite go.mod.
        arguments.extend(self.would_update_go_mod.then(|| "-mod=readonly".into()));
        arguments.extend(["--".into(), path.into()]);
        self.list(&self.dir, &[], arguments)
    }

    fn list_stubs(&self, dir: &Path, stubs: &[(&Path, Vec<u8>)]) -> Result<String, String> {
        let write = || {
            let (scratch, mut replaced) = (tempfile::tempdir()?, BTreeMap::new());
            for (number, (path, stub)) in stubs.iter().enumerate() {
                let copy = scratch.path().join(format!("{number}.go"));
                std::fs::write(&copy, stub)?;
                replaced.insert(path, copy);
            }
            let overlay = serde_json::to_vec(&BTreeMap::from([("Replace", replaced)]))?;
            std::fs::write(scratch.path().join("overlay.json"), overlay)?;
            std::io::Result::Ok(scratch)
        };
        let scratch = write().map_err(|why| format!("cannot write a temporary file: {why}"))?;
        let mut arguments = vec!["-overlay".into(), scratch.path().join("overlay.json").into()];
        arguments.extend(stubs.iter().map(|(path, _)| path.as_os_str().to_owned()));
        // A stub imports nothing, so no go.mod need have a say.
        let settings = [("GO111MODULE", "off".as_ref()), ("GOFLAGS", self.tags_flag.as_ref())];
        self.list(dir, &settings, arguments)
    }

    fn list(
        &self,
        dir: &Path,
        settings: &[(&str, &OsStr)],
        subject: Vec<OsString>,
    ) -> Result<String, String> {
        let flags = ["-e", "-compiled", "-json=CompiledGoFiles,Error,DepsErrors"];
        let arguments = Vec::from_iter(flags.map(OsString::from).into_iter().chain(subject));
        let settings = [settings, &[("GOROOT", self.goroot.as_os_str())]].concat();
        let (env, was_used) = (Environment::new(self.overrides.clone()), AtomicBool::new(false));
        let listed =
            GoCommand::new(&env, dir, &was_used).run(&self.go, &settings, "list", &arguments);
        listed.map_err(|why| first_cause(&why.to_string()))
    }
}

fn read_output(listed: &str, package_name: &str) -> Outcome {
    let listed: Listed = serde_json::from_str(listed)
        .map_err(|why| format!("cannot read the output of `go list`: {why}"))?;
    // The files that do not use cgo are listed by their names alone.
    let generated = listed.compiled_go_files.iter().filter(|path| path.is_absolute());
    let mut texts = generated.filter_map(|path| std::fs::read(path).ok());
    let found = texts.find_map(|text| declarations::extract(&text, package_name));
    found.map(|text| Arc::from(text.into_bytes())).ok_or_else(|| {
        let error = listed.error.iter().chain(&listed.deps_errors).next();
        error.map_or_else(|| "`go list` gave no output of cgo".into(), |it| first_cause(&it.err))
    })
}

/// The first error among what a tool has printed.
fn first_cause(output: &str) -> String {
    let mut lines = output.lines().filter(|line| !line.starts_with('#') && !line.trim().is_empty());
    if let Some(of_compiler) = lines.clone().find(|line| line.contains("error: ")) {
        return of_compiler.trim().to_owned();
    }
    // cgo's own positions are those of a stub.
    let first = lines.next().unwrap_or(output).trim();
    let positioned = first.split_once(": ").filter(|(place, _)| place.contains(".go:"));
    positioned.map_or(first, |(_, message)| message).to_owned()
}
