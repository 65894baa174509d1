//! Answers a stream of cases, one a line: in parallel, in order, and in constant memory.

use crate::failure::{Failure, Outcome};
use crate::terminal;
use rayon::prelude::*;
use serde::Serialize;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

const MAX_LINE_BYTES: usize = 1 << 20;
const MAX_LINES_AT_ONCE: usize = 1024;

type Line = Result<String, &'static str>;

pub fn run<T: Serialize>(path: &Path, answer: impl Fn(&str) -> Result<T, ea_earnings::Error> + Sync) -> Outcome {
    let unreadable =
        |error: io::Error| Failure::Error(format!("cannot read {}: {error}; check the path", path.display()));
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(std::fs::File::open(path).map_err(unreadable)?)
    };
    // A byte-order mark says how to decode, and is dropped.
    let source = encoding_rs_io::DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
    let mut reader = BufReader::with_capacity(1 << 18, source);
    let (mut total, mut failed) = (0, 0);
    loop {
        let lines = lines_at_hand(&mut reader).map_err(unreadable)?;
        if lines.is_empty() {
            break;
        }
        let answers: Vec<_> = lines.into_par_iter().map(|line| reply(line, &answer)).collect();
        total += answers.len();
        failed += answers.iter().filter(|answer| answer.is_err()).count();
        let text: String = answers.into_iter().map(|(Ok(line) | Err(line))| line + "\n").collect();
        io::stdout().lock().write_all(text.as_bytes()).map_err(Failure::of_output)?;
    }
    terminal::warn((failed > 0).then(|| format!("{failed} of {total} lines got an error in place of an answer")));
    Ok(())
}

fn reply<T: Serialize>(line: Line, answer: impl Fn(&str) -> Result<T, ea_earnings::Error>) -> Result<String, String> {
    let answered = line.map_err(str::to_owned).and_then(|line| answer(&line).map_err(|error| error.to_string()));
    let json = answered.and_then(|answer| serde_json::to_string(&answer).map_err(|error| error.to_string()));
    json.map_err(|message| serde_json::json!({"error": message}).to_string())
}

/// One line, and any more that have already arrived, so that a program that waits for each answer gets it.
fn lines_at_hand(reader: &mut BufReader<impl Read>) -> io::Result<Vec<Line>> {
    let mut lines = Vec::new();
    while lines.is_empty() || (lines.len() < MAX_LINES_AT_ONCE && reader.buffer().contains(&b'\n')) {
        let mut bytes = Vec::new();
        if reader.take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut bytes)? == 0 {
            break;
        }
        lines.push(if bytes.len() == MAX_LINE_BYTES && !bytes.ends_with(b"\n") {
            reader.skip_until(b'\n')?;
            Err("the line is over 1 MiB long: give one JSON case a line")
        } else if bytes.trim_ascii().is_empty() {
            Err("the line is blank: give one JSON case a line")
        } else {
            String::from_utf8(bytes).map_err(|_| "the line is not text: save the file as UTF-8")
        });
    }
    Ok(lines)
}
