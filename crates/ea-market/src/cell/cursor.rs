//! A position in ASCII text, for the small grammars of dates and symbols.

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The text that is left. Copy it to try one reading and fall back on another.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cursor<'a>(pub &'a str);

impl<'a> Cursor<'a> {
    /// Runs `parse`, and moves on only if it succeeds.
    pub fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let value = parse(&mut ahead)?;
        *self = ahead;
        Some(value)
    }

    fn run(&mut self, most: usize, belongs: impl Fn(&u8) -> bool) -> &'a str {
        let length = self.0.bytes().take(most).take_while(belongs).count();
        let (run, rest) = self.0.split_at(length);
        self.0 = rest;
        run
    }

    /// Takes up to `most` digits.
    pub fn digits(&mut self, most: usize) -> &'a str {
        self.run(most, u8::is_ascii_digit)
    }

    /// Takes one or two digits.
    pub fn small(&mut self) -> Option<i8> {
        self.digits(2).parse().ok()
    }

    pub fn word(&mut self) -> &'a str {
        self.run(usize::MAX, u8::is_ascii_alphabetic)
    }

    /// Takes the next word if it is one of `words`, in any case.
    pub fn word_of(&mut self, words: &[&str]) -> Option<usize> {
        self.attempt(|ahead| {
            let word = ahead.word();
            words.iter().position(|known| known.eq_ignore_ascii_case(word))
        })
    }

    /// Takes one of the characters in `marks`.
    pub fn mark(&mut self, marks: &str) -> Option<char> {
        let mark = self.0.chars().next().filter(|&c| marks.contains(c))?;
        self.0 = &self.0[mark.len_utf8()..];
        Some(mark)
    }

    /// Skips white space and the characters in `marks`.
    pub fn skip(&mut self, marks: &str) -> &mut Self {
        self.0 = self.0.trim_start_matches(|c: char| c.is_whitespace() || marks.contains(c));
        self
    }

    /// Takes the English name of a month, or three or more of its first letters.
    pub fn month(&mut self) -> Option<i8> {
        self.attempt(|ahead| {
            let word = ahead.word();
            let begins = |name: &&str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
            MONTHS.iter().position(begins).filter(|_| word.len() >= 3).map(|index| index as i8 + 1)
        })
    }

    pub fn at_digit(&self) -> bool {
        self.0.starts_with(|c: char| c.is_ascii_digit())
    }
}
