#![doc = include_str!("doc.md")]

mod nil_stringers;

use gosift_engine::prelude::*;
use gosift_linter_kit::{Linter, List, check};
use gosift_passes::internal::arguments::arguments;
use gosift_passes::internal::format_strings::Directives;
use gosift_passes::ssa;

use crate::shared::format_verbs;
use crate::shared::logger_calls::{SlogFunction, is_slog_attribute, is_zap_field};
use crate::shared::names::{FunctionName, has_full_name, has_receiver_argument};
use crate::shared::operands::is_empty_interface;

static KITLOG: Flag<bool> = Flag::new("kitlog", "true", "Check calls of github.com/go-kit/log.");
static KLOG: Flag<bool> = Flag::new("klog", "true", "Check calls of k8s.io/klog/v2.");
static LOGR: Flag<bool> = Flag::new("logr", "true", "Check calls of github.com/go-logr/logr.");
static SLOG: Flag<bool> = Flag::new("slog", "true", "Check calls of log/slog.");
static ZAP: Flag<bool> = Flag::new("zap", "true", "Check calls of zap's SugaredLogger.");
static STRING_KEYS: Flag<bool> =
    Flag::new("require-string-key", "false", "Require keys to be constant ASCII strings.");
static NO_PRINTF: Flag<bool> =
    Flag::new("no-printf-like", "false", "Report a format specifier in an argument.");
static RULES: Flag<List> =
    Flag::new("rules", "", "The full names of further functions that take keys and values.");

pub(super) fn analyzer() -> Linter {
    let check = check("loggercheck", include_str!("doc.md")).in_group("bugs").yields_to("slog");
    let switches = [&KITLOG, &KLOG, &LOGR, &SLOG, &ZAP, &STRING_KEYS, &NO_PRINTF];
    let check = switches.into_iter().fold(check, Analyzer::with_flag).with_flag(&RULES);
    Linter::single(check.requires(ssa::analyzer).on_call_expr(run))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Library {
    Kit,
    Klog,
    Logr,
    Slog,
    Zap,
    Custom,
}

fn library(pass: &Pass<'_>, callee: Object<'_>) -> Option<Library> {
    let known = FunctionName::of(callee).and_then(well_known).filter(|(_, flag)| *pass.flag(flag));
    let is_custom = || pass.flag(&RULES).iter().any(|rule| has_full_name(callee, rule.trim()));
    known.map(|(library, _)| library).or_else(|| is_custom().then_some(Library::Custom))
}

fn well_known(function: FunctionName<'_>) -> Option<(Library, &'static Flag<bool>)> {
    const KIT: &str = "github.com/go-kit/log";
    Some(match (function.package, function.receiver, function.name) {
        (KIT, "", "With" | "WithPrefix" | "WithSuffix") | (KIT, "Logger", "Log") => {
            (Library::Kit, &KITLOG)
        }
        ("k8s.io/klog/v2", "" | "Verbose", "InfoS" | "InfoSDepth" | "ErrorS") => {
            (Library::Klog, &KLOG)
        }
        ("github.com/go-logr/logr", "Logger", "Info" | "Error" | "WithValues") => {
            (Library::Logr, &LOGR)
        }
        ("go.uber.org/zap", "SugaredLogger", name) if name == "With" || is_zap_level(name) => {
            (Library::Zap, &ZAP)
        }
        _ if SlogFunction::of(function)? != SlogFunction::Log => (Library::Slog, &SLOG),
        _ => return None,
    })
}

fn is_zap_level(name: &str) -> bool {
    matches!(name, "Debugw" | "Infow" | "Warnw" | "Errorw" | "DPanicw" | "Panicw" | "Fatalw")
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let Some(callee) = call.callee().filter(|_| call.operator().is_none()) else { return };
    let Some(library) = library(pass, callee) else { return };
    let Some(start) = first_key(callee).filter(|_| !has_receiver_argument(call)) else { return };
    let is_whole_pair = |&argument: &Node<'_>| match library {
        Library::Slog => is_slog_attribute(argument),
        Library::Zap => is_zap_field(argument),
        _ => false,
    };
    let pairs = Vec::from_iter(arguments(call).skip(start).filter(|it| !is_whole_pair(it)));
    // golangci-lint takes only a name or a call for a whole pair.
    let is_plain = |it: &Node<'_>| matches!(it.kind(), NodeKind::Ident | NodeKind::CallExpr);
    let counted_by_peer = |it: &Node<'_>| !is_whole_pair(it) || !is_plain(it);
    let by_peer = Vec::from_iter(arguments(call).skip(start).filter(counted_by_peer));
    let message =
        || format!("{} gets an odd number of arguments as its key-value pairs", call.fun());
    if pairs.len() % 2 == 1 {
        pass.report(pairs[0], message()).beyond_peer(by_peer.len().is_multiple_of(2));
    } else if by_peer.len() % 2 == 1 {
        pass.report(by_peer[0], message()).peer_only();
    }
    if *pass.flag(&STRING_KEYS) {
        for &key in pairs.iter().step_by(2) {
            match constant_string(key) {
                None => pass.report(key, format!("the logging key {key} is not a constant string")),
                Some(text) if text.is_ascii() => continue,
                Some(_) => {
                    pass.report(key, format!("the logging key {key} has characters outside ASCII"))
                }
            };
        }
    }
    if *pass.flag(&NO_PRINTF)
        && let Some((argument, found)) = call.args().find_map(|it| Some((it, specifier(it)?)))
    {
        pass.report(argument, format!("the logger does not expand the format specifier {found:?}"));
    }
    // The other libraries recover from the panic.
    if matches!(library, Library::Klog | Library::Logr) {
        for &value in pairs.iter().skip(1).step_by(2) {
            if nil_stringers::may_panic(pass, call, value) {
                let message = format!("this fmt.Stringer may panic, since {value} may be nil");
                pass.report(value, message);
            }
        }
    }
}

/// The index of a parameter `...any`.
fn first_key(callee: Object<'_>) -> Option<usize> {
    let signature = callee.signature().filter(|it| it.is_variadic())?;
    let (index, last) = signature.params().enumerate().next_back()?;
    is_empty_interface(last.ty.element()?).then_some(index)
}

fn constant_string(argument: Node<'_>) -> Option<&[u8]> {
    argument.constant().filter(|_| argument.ty().and_then(Type::as_named).is_none())?.as_bytes()
}

/// The first directive of an argument that is a valid format.
fn specifier(argument: Node<'_>) -> Option<String> {
    let text = constant_string(argument)?;
    let directives: Vec<_> = Directives::new(text).collect::<Result<_, _>>().ok()?;
    let is_valid = directives.iter().all(|it| format_verbs::mistake(it, text).is_none());
    let first = directives.first().filter(|_| is_valid)?;
    Some(String::from_utf8_lossy(text.get(first.range.clone())?).into_owned())
}
