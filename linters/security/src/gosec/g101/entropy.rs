//! An estimate of how hard a string is to guess: the cheapest way to spell it out of words,
//! syllables, runs and single characters.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

/// English words, mostly those that are frequent in the comments of Go's standard library. Jargon
/// is left out, as it is from the lists that guessers start with.
static WORDS: LazyLock<FxHashSet<&[u8]>> =
    LazyLock::new(|| include_str!("words.txt").split_whitespace().map(str::as_bytes).collect());

const LONGEST_PIECE: usize = 16;

// These are fitted to gosec's verdicts on the strings of some Go programs, with a finding that
// gosec lacks counted as worse than a miss.
/// For words of two to seven or more letters.
const WORD_BITS: [f64; 6] = [1.0, 9.0, 9.0, 11.0, 10.0, 11.0];
/// For what might be a word or a name of three to five letters.
const SYLLABLE_BITS: [f64; 3] = [11.0, 16.0, 23.0];
const DATE_BITS: f64 = 11.0;

pub(super) fn bits(text: &[u8]) -> f64 {
    let per_character = alphabet_size(text).log2();
    let lower = text.to_ascii_lowercase();
    let mut cheapest = vec![0.0];
    for end in 1..=text.len() {
        let pieces = (end.saturating_sub(LONGEST_PIECE)..end).filter_map(|start| {
            let cost = piece_bits(&lower[start..end])? + capital_bits(&text[start..end]);
            Some(cheapest[start] + cost)
        });
        cheapest.push(pieces.fold(cheapest[end - 1] + per_character, f64::min));
    }
    cheapest[text.len()]
}

fn alphabet_size(text: &[u8]) -> f64 {
    let size = |class: fn(&u8) -> bool, size: f64| if text.iter().any(class) { size } else { 0.0 };
    size(u8::is_ascii_lowercase, 26.0)
        + size(u8::is_ascii_uppercase, 26.0)
        + size(u8::is_ascii_digit, 10.0)
        + size(|byte| !byte.is_ascii_alphanumeric(), 33.0)
}

fn piece_bits(piece: &[u8]) -> Option<f64> {
    let length = piece.len() as f64;
    let steps_by = |step: u8| piece.windows(2).all(|pair| pair[1] == pair[0].wrapping_add(step));
    let is_vowel = |byte: &u8| b"aeiouy".contains(byte);
    let is_syllable = piece.iter().all(u8::is_ascii_lowercase)
        && piece.windows(3).all(|three| three.iter().any(is_vowel));
    Some(match piece {
        b"password" => 0.0,
        b"a" | b"i" => 2.0,
        b"4" | b"@" | b"1" | b"!" => 1.0,
        [_] => return None,
        _ if WORDS.contains(piece) => WORD_BITS[piece.len().min(7) - 2],
        [_, _] => return None,
        _ if steps_by(0) => 5.0 + length.log2(),
        _ if piece.iter().all(u8::is_ascii_alphanumeric) && (steps_by(1) || steps_by(u8::MAX)) => {
            2.0 + length.log2()
        }
        _ if piece.iter().all(u8::is_ascii_digit) => length * 10_f64.log2(),
        _ if is_like_date(piece) => DATE_BITS,
        _ if is_syllable => *SYLLABLE_BITS.get(piece.len() - 3)?,
        _ => return None,
    })
}

/// Whether it is three short numbers, as in a date, a version or an address.
fn is_like_date(piece: &[u8]) -> bool {
    let mut numbers = piece.split(|byte| b"-./ ".contains(byte));
    let is_number = |most: usize| {
        numbers
            .next()
            .is_some_and(|it| (1..=most).contains(&it.len()) && it.iter().all(u8::is_ascii_digit))
    };
    [4, 2, 4].into_iter().all(is_number) && numbers.next().is_none()
}

fn capital_bits(piece: &[u8]) -> f64 {
    match piece.iter().filter(|byte| byte.is_ascii_uppercase()).count() {
        0 => 0.0,
        count if count == piece.len() || (count == 1 && piece[0].is_ascii_uppercase()) => 1.0,
        count => 2.0 + count as f64,
    }
}
