#![doc = include_str!("doc.md")]

mod shape;
mod suffixes;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use gosift_engine::prelude::*;
use gosift_engine::syntax::internal::LineIndex;
use rustc_hash::FxHashMap;

use crate::shared::style_check;
use shape::{Shape, Symbol};
use suffixes::{Repeat, for_each_repeat};

static THRESHOLD: Flag<i64> =
    Flag::new("threshold", "150", "The fewest syntax nodes in a piece of code to report.");

pub(super) fn analyzer() -> Analyzer {
    style_check("dupl", include_str!("doc.md"))
        .with_flag(&THRESHOLD)
        .summarizes_and_stores::<Shape>()
        .on_package(run)
}

fn threshold(pass: &Pass<'_>) -> usize {
    usize::try_from(*pass.flag(&THRESHOLD)).unwrap_or(0)
}

fn is_large(pass: &Pass<'_>, size: usize) -> bool {
    size >= threshold(pass)
}

/// A large node, or a large file.
struct Unit<'a> {
    symbols: Range<usize>,
    file: File<'a>,
    /// `None` for a file.
    at: Option<Location>,
}

/// The shapes of some files, end to end.
#[derive(Default)]
struct Text<'a> {
    symbols: Vec<usize>,
    /// Sorted by their starts.
    units: Vec<Unit<'a>>,
}

/// The first and the last of some units that follow each other.
type Run = (usize, usize);

fn run<'a>(pass: &mut Pass<'a>, package: Package<'a>) {
    let text = Text::of(pass, package);
    // Several repeats can have the same units in them.
    let mut copies = BTreeMap::<&[usize], BTreeSet<Run>>::new();
    for_each_repeat(&text.symbols, threshold(pass), |repeat| {
        if let Some((symbols, runs)) = text.copies(&repeat) {
            copies.entry(symbols).or_default().extend(runs);
        }
    });
    let mut lines = FxHashMap::default();
    for runs in copies.values() {
        for (&own, &other) in runs.iter().zip(runs.iter().cycle().skip(1)) {
            let (at, own_lines) = text.locate(own, &mut lines);
            let (other_at, other_lines) = text.locate(other, &mut lines);
            let name = text.units[other.0].file.path().file_name().unwrap_or_default().display();
            let message =
                format!("the lines {own_lines} are a duplicate of `{name}:{other_lines}`");
            pass.report(at, message).related(other_at, "this code has the same structure");
        }
    }
}

impl<'a> Text<'a> {
    /// Leaves out the files that cannot have a copy of anything, which are most.
    fn of(pass: &Pass<'a>, package: Package<'a>) -> Self {
        let mut files = Vec::new();
        let mut counts = FxHashMap::<u64, usize>::default();
        for file in package.files() {
            let shapes =
                Vec::from_iter(file.declarations().into_iter().map(|it| pass.summary::<Shape>(it)));
            let mut marks = Vec::from_iter(shapes.iter().flat_map(|it| &it.innermost).copied());
            // Without a large node, only the whole file can be a copy, of one as long.
            let size = 1 + shapes.iter().map(|it| it.symbols.len()).sum::<usize>();
            if marks.is_empty() && is_large(pass, size) {
                marks.push(size as u64);
            }
            for &mark in &marks {
                *counts.entry(mark).or_default() += 1;
            }
            files.push((file, shapes, marks));
        }
        files.sort_by_key(|(file, ..)| file.path().file_name());
        let mut text = Self::default();
        for (file, shapes, marks) in files {
            if marks.iter().any(|mark| counts[mark] > 1) {
                text.add_file(file, &shapes);
            }
        }
        text
    }

    fn add_file(&mut self, file: File<'a>, shapes: &[&Shape]) {
        let (start, whole) = (self.symbols.len(), self.units.len());
        self.units.push(Unit { symbols: start..start, file, at: None });
        self.symbols.push(shape::FILE.into());
        for shape in shapes {
            let offset = self.symbols.len();
            self.units.extend(shape.pieces.iter().map(|piece| Unit {
                symbols: offset + piece.start..offset + piece.end,
                file,
                at: Some(piece.at),
            }));
            self.symbols.extend(shape.symbols.iter().copied().map(usize::from));
        }
        self.units[whole].symbols.end = self.symbols.len();
        // No repeat goes on past a symbol that occurs once.
        self.symbols.push(usize::from(Symbol::MAX) + self.symbols.len());
    }

    fn first_unit_from(&self, offset: usize) -> usize {
        self.units.partition_point(|unit| unit.symbols.start < offset)
    }

    /// The last units that follow each other without a gap and lie wholly within `symbols`.
    fn last_run(&self, symbols: Range<usize>) -> Vec<Range<usize>> {
        let mut run: Vec<Range<usize>> = Vec::new();
        let mut index = self.first_unit_from(symbols.start);
        while let Some(unit) = self.units.get(index).filter(|it| it.symbols.start < symbols.end) {
            if unit.symbols.end > symbols.end {
                index += 1;
                continue;
            }
            let (start, end) =
                (unit.symbols.start - symbols.start, unit.symbols.end - symbols.start);
            if run.last().is_some_and(|last| last.end != start) {
                run.clear();
            }
            run.push(start..end);
            index = self.first_unit_from(unit.symbols.end);
        }
        run
    }

    /// The unit that has these symbols of a repeat, in its occurrence at `start`.
    fn unit_at(&self, start: usize, part: &Range<usize>) -> Option<usize> {
        let index = self.first_unit_from(start + part.start);
        (self.units.get(index)?.symbols == (start + part.start..start + part.end)).then_some(index)
    }

    /// The code that is reported for a repeat, and its place in each occurrence.
    fn copies(&self, repeat: &Repeat<'_>) -> Option<(&[usize], Vec<Run>)> {
        let run_at = |start: usize| self.last_run(start..start + repeat.length);
        if repeat.is_seen_to_be_periodic() || run_at(repeat.starts[0]).is_empty() {
            return None;
        }
        // A node that ends with the repeat in one occurrence may go on in another. Which occurrence
        // decides is arbitrary, and this choice agrees best with golangci-lint.
        let before = |start: usize| start.checked_sub(1).map(|at| self.symbols[at]);
        let starts = repeat.starts.iter().copied();
        let model = starts.clone().min_by_key(|&start| (before(start), start))?;
        let mut parts = run_at(model);
        parts.pop_if(|last| starts.clone().any(|start| self.unit_at(start, last).is_none()));
        let (first, last) = (parts.first()?, parts.last()?);
        let run = |start| Some((self.unit_at(start, first)?, self.unit_at(start, last)?));
        let runs = Vec::from_iter(starts.filter_map(run));
        let symbols = &self.symbols[model + first.start..model + last.end];
        // Several copies in a row are reported one by one, and not again in twos and threes.
        let is_period = |size: usize| {
            symbols.len().is_multiple_of(size) && symbols[size..] == symbols[..symbols.len() - size]
        };
        let is_series = parts[1..].iter().any(|part| is_period(part.start - first.start));
        (runs.len() > 1 && !is_series).then_some((symbols, runs))
    }

    /// The place of a run, and its lines as `first-last`. This reads the text of its file.
    fn locate(&self, run: Run, lines: &mut FxHashMap<File<'a>, LineIndex>) -> (Location, String) {
        let file = self.units[run.0].file;
        let span_of = |index: usize| match self.units[index].at {
            Some(at) => file.locate(at).1,
            None => {
                let start = file.package_clause().unwrap_or_default().start();
                Span::new(start, file.text().trim_ascii_end().len())
            }
        };
        let span = Span::new(span_of(run.0).start(), span_of(run.1).end());
        let index = lines.entry(file).or_insert_with(|| LineIndex::new(file.text()));
        let (first, last) = (index.locate(span.start()).line, index.locate(span.end()).line);
        (file.at(span), format!("{first}-{last}"))
    }
}
