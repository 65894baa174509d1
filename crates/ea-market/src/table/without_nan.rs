//! Python's JSON, made standard.

use std::collections::VecDeque;
use std::io::{self, Read};

/// Turns the `NaN` and `Infinity` that Python writes, and JSON forbids, into `null`.
pub(super) struct WithoutNan<R> {
    text: R,
    ready: VecDeque<u8>,
    /// The letters of a bare word that is under way.
    word: Vec<u8>,
    in_string: bool,
    escaped: bool,
}

impl<R: Read> WithoutNan<R> {
    pub fn new(text: R) -> Self {
        Self { text, ready: VecDeque::new(), word: Vec::new(), in_string: false, escaped: false }
    }

    fn take(&mut self, byte: u8) {
        if self.in_string {
            self.in_string = self.escaped || byte != b'"';
            self.escaped = !self.escaped && byte == b'\\';
        } else if (byte.is_ascii_alphabetic() || byte == b'-') && self.word.len() < "-Infinity".len() {
            return self.word.push(byte);
        } else {
            self.end_word();
            self.in_string = byte == b'"';
        }
        self.ready.push_back(byte);
    }

    fn end_word(&mut self) {
        match &self.word[..] {
            b"" => return,
            b"NaN" | b"Infinity" | b"-Infinity" => self.ready.extend(b"null"),
            word => self.ready.extend(word),
        }
        self.word.clear();
    }
}

impl<R: Read> Read for WithoutNan<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.is_empty() {
            let count = self.text.read(buffer)?;
            if count == 0 {
                self.end_word();
                break;
            }
            buffer[..count].iter().for_each(|&byte| self.take(byte));
        }
        self.ready.read(buffer)
    }
}
