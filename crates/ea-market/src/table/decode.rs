//! Text in any common encoding and with any line ends, as UTF-8 with `\n`.

use crate::{Error, limits};
use encoding_rs::{Decoder, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::{
    cell::Cell,
    io::{self, Read},
    rc::Rc,
};

const CHUNK: u64 = 64 << 10;
/// How much of a file is looked at to tell its format.
const SAMPLE: usize = 128 << 10;

/// Counts the bytes read since the parser last finished something, so that one endless line is not held in memory.
#[derive(Clone, Default)]
pub(super) struct Progress(Rc<Cell<usize>>);

impl Progress {
    pub fn made(&self) {
        self.0.set(0);
    }
}

pub(super) struct Text<R> {
    source: R,
    utf16: Option<Decoder>,
    encoding: &'static str,
    undecoded: Vec<u8>,
    decoded: Vec<u8>,
    handed: usize,
    after_return: bool,
    ended: bool,
    progress: Progress,
}

impl<R: Read> Text<R> {
    pub fn new(mut source: R) -> Result<(Self, Progress), Error> {
        let mut undecoded = Vec::new();
        source.by_ref().take(512).read_to_end(&mut undecoded).map_err(Error::io)?;
        let utf16 = utf16_of(&undecoded)?;
        let progress = Progress::default();
        let text = Self {
            source,
            utf16: utf16.map(|encoding| encoding.new_decoder_without_bom_handling()),
            encoding: utf16.map_or("UTF-8", |encoding| encoding.name()),
            undecoded,
            decoded: Vec::new(),
            handed: 0,
            after_return: false,
            ended: false,
            progress: progress.clone(),
        };
        Ok((text, progress))
    }

    fn refill(&mut self) -> io::Result<()> {
        self.ended = self.source.by_ref().take(CHUNK).read_to_end(&mut self.undecoded)? == 0;
        let mut text = String::with_capacity(3 * self.undecoded.len() + 16);
        match &mut self.utf16 {
            Some(decoder) => {
                let _ = decoder.decode_to_string(&self.undecoded, &mut text, self.ended);
                self.undecoded.clear();
            }
            None => self.decode_bytes(&mut text),
        }
        // Byte-order marks also turn up inside files that were joined, and DOS ends a file with Ctrl-Z.
        for mark in ['\u{feff}', '\u{1a}'] {
            if text.contains(mark) {
                text = text.replace(mark, "");
            }
        }
        (self.decoded, self.handed) = (text.into_bytes(), 0);
        self.unify_line_ends();
        Ok(())
    }

    /// Reads UTF-8, and takes any byte that is not UTF-8 as Windows-1252.
    fn decode_bytes(&mut self, text: &mut String) {
        let mut rest = &self.undecoded[..];
        while let Some(chunk) = rest.utf8_chunks().next() {
            text.push_str(chunk.valid());
            rest = &rest[chunk.valid().len()..];
            if !self.ended && rest.len() == chunk.invalid().len() {
                break; // Perhaps a character that the next chunk completes.
            }
            if !chunk.invalid().is_empty() {
                self.encoding = "Windows-1252";
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
                rest = &rest[chunk.invalid().len()..];
            }
        }
        self.undecoded = rest.to_vec();
    }

    fn unify_line_ends(&mut self) {
        if !self.after_return && !self.decoded.contains(&b'\r') {
            return;
        }
        self.decoded.retain_mut(|byte| {
            let second_half = self.after_return && *byte == b'\n';
            self.after_return = *byte == b'\r';
            if self.after_return {
                *byte = b'\n';
            }
            !second_half
        });
    }
}

impl<R: Read> Read for Text<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.progress.0.get() > limits::LINE_BYTES {
            return Err(io::Error::other(Error::too_large("bytes in a line or a quoted text", limits::LINE_BYTES)));
        }
        while self.handed == self.decoded.len() && !self.ended {
            self.refill()?;
        }
        let count = (&self.decoded[self.handed..]).read(buffer)?;
        self.handed += count;
        self.progress.0.set(self.progress.0.get() + count);
        Ok(count)
    }
}

/// Recognises UTF-16 by its mark, or by the zero bytes of its ASCII characters.
fn utf16_of(start: &[u8]) -> Result<Option<&'static encoding_rs::Encoding>, Error> {
    let zeros = |first| 4 * start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > start.len();
    match (start, zeros(0), zeros(1)) {
        ([0xd0, 0xcf, 0x11, 0xe0, ..], ..) => {
            Err(Error::malformed("this is an old or encrypted Excel file: save it as xlsx or CSV"))
        }
        ([b'P', b'A', b'R', b'1', ..], ..) => Err(Error::malformed("this is a Parquet file: export it as CSV")),
        (_, true, true) | ([0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..], ..) => Err(not_text()),
        ([0xff, 0xfe, ..], ..) | (_, false, true) => Ok(Some(UTF_16LE)),
        ([0xfe, 0xff, ..], ..) | (_, true, false) => Ok(Some(UTF_16BE)),
        _ => Ok(None),
    }
}

pub(super) fn not_text() -> Error {
    Error::malformed("this is not text in UTF-8, UTF-16 or Windows-1252, nor xlsx, zip or gzip: save it as CSV")
}

/// The start of the text, and the name of its encoding.
pub(super) fn sample(source: impl Read) -> Result<(String, &'static str), Error> {
    let (mut text, _) = Text::new(source)?;
    let mut bytes = Vec::new();
    text.by_ref().take(SAMPLE as u64).read_to_end(&mut bytes).map_err(Error::io)?;
    let sample = String::from_utf8_lossy(&bytes).into_owned();
    let controls = bytes.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    let start = sample.trim_start().get(..5).unwrap_or_default().to_ascii_lowercase();
    if bytes.len() < SAMPLE && sample.trim().is_empty() {
        Err(Error::Empty { reason: "the file is empty".into() })
    } else if 20 * controls > bytes.len() || start == "%pdf-" {
        Err(not_text())
    } else if ["<!doc", "<html", "<?xml", "<tabl"].contains(&start.as_str()) {
        Err(Error::malformed("this is a web page or XML, not a table: download the data as CSV, JSON or xlsx"))
    } else {
        Ok((sample, text.encoding))
    }
}
