//! Reads a time layout as a time in that layout. A sound layout is the reference time itself.

use std::ops::RangeInclusive;

#[derive(Clone)]
enum Element {
    /// What it is, its possible numbers of digits, and its possible values.
    Number(&'static str, RangeInclusive<usize>, RangeInclusive<u32>),
    /// A name or an offset, which only its own text can stand for here.
    Verbatim,
    Zone,
    Fraction {
        is_optional: bool,
    },
}

/// The element that a layout starts with, and its length.
fn element(layout: &[u8]) -> Option<(Element, usize)> {
    let number =
        |name, digits, values, length| Some((Element::Number(name, digits, values), length));
    match layout {
        [b'2', b'0', b'0', b'6', ..] => number("year", 4..=4, 0..=9999, 4),
        [b'0', b'0', b'2', ..] => number("day of the year", 3..=3, 1..=366, 3),
        [b'0', b'6', ..] => number("year", 2..=2, 0..=99, 2),
        [b'1', b'5', ..] => number("hour", 1..=2, 0..=23, 2),
        [b'0', digit @ b'1'..=b'5', ..] | [digit @ b'1'..=b'5', ..] => {
            let length = 1 + usize::from(layout[0] == b'0');
            let (name, values) = match digit {
                b'1' => ("month", 1..=12),
                b'2' => ("day", 1..=31),
                b'3' => ("hour", 0..=12),
                b'4' => ("minute", 0..=59),
                _ => ("second", 0..=59),
            };
            number(name, length..=2, values, length)
        }
        [b'M', b'S', b'T', ..] => Some((Element::Zone, 3)),
        [b'.' | b',', digit @ (b'0' | b'9'), ..] => {
            let length = 1 + layout[1..].iter().take_while(|&next| next == digit).count();
            let fraction = Element::Fraction { is_optional: *digit == b'9' };
            (digits(&layout[length..]) == 0).then_some((fraction, length))
        }
        _ => ["-070000", "-07:00:00", "-0700", "-07:00", "-07"]
            .iter()
            .find(|offset| layout.starts_with(offset.as_bytes()))
            .map(|offset| (Element::Verbatim, offset.len())),
    }
}

fn digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// The length of the fraction of a second that a text starts with, or 0.
fn fraction(text: &[u8]) -> usize {
    match text {
        [b'.' | b',', b'0'..=b'9', ..] => 1 + digits(&text[1..]),
        _ => 0,
    }
}

fn next_element(layout: &[u8]) -> Option<Element> {
    (0..layout.len()).find_map(|at| element(&layout[at..])).map(|(element, _)| element)
}

/// Says why a layout cannot read its own text.
pub(super) fn check(layout: &[u8]) -> Result<(), String> {
    // These two stand for padding and for a sign, and appear in no time.
    let plain = |&byte: &u8| match byte {
        b'_' => b' ',
        b'Z' => b'-',
        _ => byte,
    };
    let text: Vec<u8> = layout.iter().map(plain).collect();
    let (mut layout, mut time) = (&text[..], &text[..]);
    // The first element that took more than its own text explains all that goes wrong later.
    let mut cause = None;
    while let Some(&first) = layout.first() {
        let (element, length) = element(layout).unwrap_or((Element::Verbatim, 1));
        let (own, rest) = layout.split_at(length);
        if first == b' ' && time.first().is_none_or(|&next| next == b' ') {
            let spaces = |text: &[u8]| text.iter().take_while(|&&byte| byte == b' ').count();
            (layout, time) = (&layout[spaces(layout)..], &time[spaces(time)..]);
            continue;
        }
        let taken = read(&element, own, rest, time);
        if taken != Some(length) && cause.is_none() {
            let name = if let Element::Number(name, ..) = element { name } else { "zone" };
            cause = Some(format!("the {name} {} runs into what follows it", own.escape_ascii()));
        }
        let Some(taken) = taken else { return Err(cause.unwrap_or_default()) };
        (layout, time) = (rest, &time[taken..]);
    }
    if time.is_empty() { Ok(()) } else { Err(cause.unwrap_or_default()) }
}

/// How much of `time` an element takes, which is written `own` and followed by `rest`.
fn read(element: &Element, own: &[u8], rest: &[u8], time: &[u8]) -> Option<usize> {
    match element {
        Element::Number(name, widths, values) => {
            let width = digits(&time[..time.len().min(*widths.end())]);
            let value =
                time[..width].iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'));
            // A second takes a fraction with it, unless the layout has an element for that.
            let extra = if *name == "second" { fraction(&time[width..]) } else { 0 };
            let is_left =
                extra == 0 || matches!(next_element(rest), Some(Element::Fraction { .. }));
            (widths.contains(&width) && values.contains(&value))
                .then_some(width + if is_left { 0 } else { extra })
        }
        Element::Verbatim => time.starts_with(own).then_some(own.len()),
        Element::Zone => match time.iter().take(6).take_while(|it| it.is_ascii_uppercase()).count()
        {
            length @ (4 | 5) if time[length - 1] == b'T' => Some(length),
            length => (length == 3).then_some(3),
        },
        Element::Fraction { is_optional: true } => Some(fraction(time)),
        Element::Fraction { .. } => (fraction(time) >= own.len()).then_some(own.len()),
    }
}
