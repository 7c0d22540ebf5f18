//! Which functions each node triggers.
//!
//! Functions are indexed by kind, operator and name, so a node costs only those that may want it.

use std::sync::Arc;

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{NodeKind, TreeNode};
use gosift_syntax::internal::{Name, Names};
use gosift_types::internal::{contain_panic, ident_name};
use gosift_types::{Node, Object};
use rustc_hash::FxHashMap;

use super::{Filter, Member, NodeHandler, Trigger};
use crate::Analyzer;

/// The kinds of node that stand in a file's head, and so in no declaration.
const HEAD_KINDS: [NodeKind; 3] =
    [NodeKind::SourceFile, NodeKind::PackageClause, NodeKind::ImportSpec];

#[derive(Clone)]
pub(crate) struct Handler {
    pub(crate) analyzer: usize,
    pub(crate) group: usize,
    filter: Option<Filter>,
    pub(crate) run: NodeHandler,
}

impl Handler {
    #[inline]
    pub(crate) fn accepts(&self, node: Node<'_>) -> bool {
        self.filter.as_ref().is_none_or(|filter| filter(node))
    }
}

#[derive(Clone, Default)]
struct ForKind {
    always: Vec<Handler>,
    by_operator: Vec<(TokenKind, Vec<Handler>)>,
}

#[derive(Clone)]
pub(crate) struct Dispatch {
    at_root: Vec<Handler>,
    by_kind: Vec<ForKind>,
    by_identifier: FxHashMap<Name, Vec<Handler>>,
    /// By the last name of the callee, with its full name.
    by_callee: FxHashMap<Name, Vec<(String, Handler)>>,
}

impl Dispatch {
    /// `groups` has the members whose functions are to run.
    pub(crate) fn new(members: &[Member], groups: &[Vec<usize>], names: &Names) -> Self {
        let mut dispatch = Self {
            at_root: Vec::new(),
            by_kind: vec![ForKind::default(); 256],
            by_identifier: FxHashMap::default(),
            by_callee: FxHashMap::default(),
        };
        let mut running = Vec::new();
        for (group, analyzers) in groups.iter().enumerate() {
            running.extend(analyzers.iter().map(|&analyzer| (analyzer, group)));
        }
        running.sort_unstable();
        for (analyzer, group) in running {
            for (trigger, run) in node_functions(&members[analyzer].analyzer) {
                dispatch.add(trigger, Handler { analyzer, group, filter: None, run }, names);
            }
        }
        dispatch
    }

    fn add(&mut self, trigger: Trigger, handler: Handler, names: &Names) {
        match trigger {
            Trigger::Root => self.at_root.push(handler),
            Trigger::Kinds(kinds, filter) => {
                let handler = Handler { filter, ..handler };
                for kind in kinds {
                    self.by_kind[kind as usize].always.push(handler.clone());
                }
            }
            Trigger::Operator(kind, operator) => {
                let lists = &mut self.by_kind[kind as usize].by_operator;
                match lists.iter_mut().find(|(own, _)| *own == operator) {
                    Some((_, handlers)) => handlers.push(handler),
                    None => lists.push((operator, vec![handler])),
                }
            }
            Trigger::Identifiers(spellings) => {
                for spelling in spellings {
                    let name = names.intern(spelling.as_bytes());
                    self.by_identifier.entry(name).or_default().push(handler.clone());
                }
            }
            Trigger::Calls(callees) => {
                for callee in callees {
                    let last = callee.rsplit('.').next().unwrap_or(&callee);
                    let name = names.intern(last.as_bytes());
                    self.by_callee.entry(name).or_default().push((callee, handler.clone()));
                }
            }
        }
    }

    pub(crate) fn wants_heads(&self) -> bool {
        HEAD_KINDS.iter().any(|&kind| !self.by_kind[kind as usize].always.is_empty())
    }

    /// Calls `visit` with each handler that a node under `root` triggers, filters aside.
    pub(crate) fn walk<'a>(&self, root: Node<'a>, mut visit: impl FnMut(&Handler, Node<'a>)) {
        let mut visit_all = |handlers: &[Handler], node| {
            handlers.iter().for_each(|handler| visit(handler, node));
        };
        if root.kind() == NodeKind::SourceFile {
            // To other functions, the names and strings of a file's head are no code.
            for node in root.descendants().filter(|node| HEAD_KINDS.contains(&node.kind())) {
                visit_all(&self.by_kind[node.kind() as usize].always, node);
            }
            return;
        }
        visit_all(&self.at_root, root);
        for node in root.descendants() {
            let kind = node.kind();
            let ForKind { always, by_operator } = &self.by_kind[kind as usize];
            visit_all(always, node);
            if let Some((_, handlers)) =
                by_operator.iter().find(|(own, _)| Some(*own) == node.operator())
            {
                visit_all(handlers, node);
            }
            if kind == NodeKind::Ident
                && let Some(handlers) = self.by_identifier.get(&ident_name(node))
            {
                visit_all(handlers, node);
            }
            if kind == NodeKind::CallExpr
                && let Some(candidates) =
                    called_name(node).and_then(|name| self.by_callee.get(&name))
                && let Some(callee) = node
                    .callee()
                    .filter(|callee| callee.is_function() || callee.is_package_level())
                    .map(Object::full_name)
            {
                for (_, handler) in candidates.iter().filter(|(name, _)| *name == callee) {
                    visit_all(std::slice::from_ref(handler), node);
                }
            }
        }
    }
}

/// Those that it was given, and those that its lazy setups add. A setup that goes wrong leaves a
/// function that fails, which is how the user hears of it.
fn node_functions(analyzer: &Analyzer) -> Vec<(Trigger, NodeHandler)> {
    let mut functions = analyzer.on_nodes.clone();
    for setup in &analyzer.setups {
        let mut made = None;
        let blank = Analyzer::new(analyzer.name.clone(), analyzer.doc.clone());
        let outcome = contain_panic(|| made = Some(setup(blank)));
        let problem = match made {
            Some(made) if made.has_declaration_scope() && made.facts.is_empty() => {
                functions.extend(node_functions(&made));
                continue;
            }
            Some(_) => "its lazy setup adds more than functions for nodes".to_owned(),
            None => format!("its lazy setup panicked: {}", outcome.err().unwrap_or_default()),
        };
        functions.push((Trigger::Root, Arc::new(move |pass, _| pass.fail(problem.clone()))));
    }
    functions
}

/// The last name before a call's arguments, which rules out nearly all calls without a lookup.
fn called_name(call: Node<'_>) -> Option<Name> {
    let mut node = call.first_child()?;
    loop {
        node = match node.kind() {
            NodeKind::Ident => return Some(ident_name(node)),
            NodeKind::SelectorExpr => node.first_child()?.next_sibling()?,
            NodeKind::ParenExpr | NodeKind::IndexExpr => node.first_child()?,
            _ => return None,
        };
    }
}
