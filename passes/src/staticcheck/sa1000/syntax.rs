//! The syntax of Go's regular expressions. Limits on size and depth are not checked.

/// The keys of `unicode.Categories`, `CategoryAliases` and `Scripts` in Go 1.26.
const UNICODE_CLASSES: &str = include_str!("classes.txt");
const ASCII_CLASSES: [&str; 14] = [
    "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct",
    "space", "upper", "word", "xdigit",
];
const MOST_REPEATS: u32 = 1000;

/// Says what is wrong with a pattern. Unless `knows_classes`, any Unicode class may exist.
pub(super) fn check(pattern: &[u8], knows_classes: bool) -> Result<(), String> {
    let rest = str::from_utf8(pattern).map_err(|_| "it is not valid UTF-8")?;
    Parser { rest, knows_classes, has_class_end: true }.pattern()
}

/// Each count is how often the innermost part of an operand is repeated by all counted forms.
#[derive(Default)]
struct Group {
    /// The count of the operand that a repetition would apply to.
    last: Option<u32>,
    highest: u32,
}

impl Group {
    fn push(&mut self, next: Option<u32>) {
        self.highest = self.highest.max(self.last.unwrap_or(1));
        self.last = next;
    }
}

struct Parser<'t> {
    rest: &'t str,
    knows_classes: bool,
    /// A `:]` may still follow. Searching the rest in vain at each `[:` would be quadratic.
    has_class_end: bool,
}

impl<'t> Parser<'t> {
    fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn until(&mut self, end: &str) -> Option<&'t str> {
        let (inside, rest) = self.rest.split_once(end)?;
        self.rest = rest;
        Some(inside)
    }

    /// What has been read since the rest was `start`.
    fn since(&self, start: &'t str) -> &'t str {
        &start[..start.len() - self.rest.len()]
    }

    fn pattern(mut self) -> Result<(), String> {
        let (mut group, mut outer) = (Group::default(), Vec::new());
        let mut follows_repetition = false;
        loop {
            let start = self.rest;
            if let Some((least, most)) = self.repetition() {
                let operator = self.since(start);
                let count =
                    group.last.ok_or_else(|| format!("{operator} has nothing to repeat"))?;
                if follows_repetition {
                    return Err(format!("{operator} follows another repetition"));
                } else if most.is_some_and(|most| most < least) {
                    return Err(format!("the bounds of {operator} are in the wrong order"));
                }
                let count = count.saturating_mul(most.unwrap_or(least.max(1))).max(1);
                if count > MOST_REPEATS {
                    return Err(format!("{operator} makes more than {MOST_REPEATS} repetitions"));
                }
                (group.last, follows_repetition) = (Some(count), true);
                continue;
            }
            follows_repetition = false;
            match self.next() {
                None if outer.is_empty() => return Ok(()),
                None => return Err("a ( is not closed".to_owned()),
                Some('(') => {
                    if self.opens_group(start)? {
                        outer.push(std::mem::take(&mut group));
                    }
                }
                Some(')') => {
                    group.push(None);
                    let count = group.highest;
                    group = outer.pop().ok_or("a ) closes nothing")?;
                    group.push(Some(count));
                }
                Some('|') => group.push(None),
                Some('\\') if self.eat("Q") => {
                    let quoted =
                        self.until(r"\E").unwrap_or_else(|| std::mem::take(&mut self.rest));
                    if !quoted.is_empty() {
                        group.push(Some(1));
                    }
                }
                Some(first) => {
                    if first == '[' {
                        self.class()?;
                    } else if first == '\\' && !["A", "b", "B", "z"].iter().any(|it| self.eat(it)) {
                        self.escape(start)?;
                    }
                    group.push(Some(1));
                }
            }
        }
    }

    /// Reads a repetition operator and gives its bounds. A `{` that starts none is a literal.
    fn repetition(&mut self) -> Option<(u32, Option<u32>)> {
        fn number(text: &str) -> Option<(u32, &str)> {
            let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
            let is_plain = digits == "0" || digits.starts_with(|first| first != '0');
            is_plain.then(|| (digits.parse().unwrap_or(u32::MAX), rest))
        }
        let bounds = if self.eat("*") || self.eat("+") || self.eat("?") {
            (0, None)
        } else {
            let (least, rest) = number(self.rest.strip_prefix('{')?)?;
            let (most, rest) = match rest.strip_prefix(',') {
                Some(rest) => number(rest).map_or((None, rest), |(most, rest)| (Some(most), rest)),
                None => (Some(least), rest),
            };
            self.rest = rest.strip_prefix('}')?;
            (least, most)
        };
        self.eat("?");
        Some(bounds)
    }

    /// Reads what follows a `(`. That opens no group if it only sets flags.
    fn opens_group(&mut self, start: &'t str) -> Result<bool, String> {
        if !self.eat("?") {
            return Ok(true);
        }
        if ["=", "!", "<=", "<!"].iter().any(|it| self.eat(it)) {
            return Err(format!("Go has no lookaround such as {}", self.since(start)));
        }
        if self.eat("P<") || self.eat("<") {
            let name = self.until(">").ok_or("the name of a group lacks its >")?;
            let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
            if name.is_empty() || !name.bytes().all(is_word) {
                return Err(format!("{name:?} cannot name a group"));
            }
            return Ok(true);
        }
        let mut clears = false;
        loop {
            let follows_minus = self.since(start).ends_with('-');
            match self.next() {
                Some('i' | 'm' | 's' | 'U') => {}
                Some('-') if !clears => clears = true,
                Some(end @ (':' | ')')) if !follows_minus => return Ok(end == ':'),
                _ => return Err(format!("{} starts no group that Go knows", self.since(start))),
            }
        }
    }

    /// Reads what follows a `[`.
    fn class(&mut self) -> Result<(), String> {
        self.eat("^");
        loop {
            let start = self.rest;
            if !self.ascii_class()?
                && let Some(low) = self.class_member()?
                && !self.rest.starts_with("-]")
                && self.eat("-")
                && self.class_member()?.is_none_or(|high| high < low)
            {
                return Err(format!("{} is not a range of characters", self.since(start)));
            }
            if self.eat("]") {
                return Ok(());
            }
        }
    }

    fn ascii_class(&mut self) -> Result<bool, String> {
        let Some(inside) = self.rest.strip_prefix("[:").filter(|_| self.has_class_end) else {
            return Ok(false);
        };
        match inside.split_once(":]") {
            Some((name, rest))
                if ASCII_CLASSES.contains(&name.strip_prefix('^').unwrap_or(name)) =>
            {
                self.rest = rest;
            }
            Some((name, _)) => return Err(format!("there is no class [:{name}:]")),
            None => self.has_class_end = false,
        }
        Ok(self.has_class_end)
    }

    /// The code of a character, or `None` for a class such as `\d`.
    fn class_member(&mut self) -> Result<Option<u32>, String> {
        let start = self.rest;
        match self.next().ok_or("a [ is not closed")? {
            '\\' => self.escape(start),
            plain => Ok(Some(plain.into())),
        }
    }

    /// Reads what follows a backslash, and answers as [`Self::class_member`] does.
    fn escape(&mut self, start: &'t str) -> Result<Option<u32>, String> {
        let is_octal = |next: char| next.is_digit(8);
        let code = match self.next().ok_or("it ends in a backslash")? {
            'd' | 'D' | 's' | 'S' | 'w' | 'W' => return Ok(None),
            'p' | 'P' => return self.unicode_class(start).map(|()| None),
            '1'..='7' if !self.rest.starts_with(is_octal) => {
                return Err(format!("Go has no backreferences such as {}", self.since(start)));
            }
            '0'..='7' => {
                let more = self.rest.chars().take(2).take_while(|&next| is_octal(next)).count();
                self.rest = &self.rest[more..];
                u32::from_str_radix(&self.since(start)[1..], 8).ok()
            }
            'x' => self.hexadecimal(),
            'a' => Some(7),
            't' => Some(9),
            'n' => Some(10),
            'v' => Some(11),
            'f' => Some(12),
            'r' => Some(13),
            other => (other.is_ascii() && !other.is_ascii_alphanumeric()).then_some(other.into()),
        };
        code.map(Some).ok_or_else(|| format!("{} is not an escape", self.since(start)))
    }

    fn hexadecimal(&mut self) -> Option<u32> {
        if !self.eat("{") {
            return Some(self.next()?.to_digit(16)? * 16 + self.next()?.to_digit(16)?);
        }
        let digits = self.until("}").filter(|digits| !digits.starts_with('+'))?;
        u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX.into())
    }

    fn unicode_class(&mut self, start: &'t str) -> Result<(), String> {
        fn folded(name: &str) -> impl Iterator<Item = u8> {
            name.bytes().filter(|byte| !b" _-".contains(byte)).map(|it| it.to_ascii_lowercase())
        }
        let letter = self.rest;
        let name =
            if self.eat("{") { self.until("}") } else { self.next().map(|_| self.since(letter)) };
        let name = name.ok_or_else(|| format!("{} is incomplete", self.since(start)))?;
        let name = name.strip_prefix('^').unwrap_or(name);
        let mut known = UNICODE_CLASSES.split_whitespace().chain(["Any", "ASCII", "Assigned"]);
        if self.knows_classes && !known.any(|known| folded(known).eq(folded(name))) {
            return Err(format!("there is no class {}", self.since(start)));
        }
        Ok(())
    }
}
