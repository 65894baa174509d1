//! A scan's file: reading its rows back, and adding to it without harm to what is there.

use super::Row;
use super::form::{Form, claimed_format};
use crate::Error;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

/// No row is as long as this many bytes.
const LONGEST_LINE: u64 = 1 << 20;

/// What to do about an output file that already has something in it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Existing {
    /// Fail, and leave it alone.
    #[default]
    Refuse,
    /// Keep its whole rows, and go on after them in its own form.
    Resume,
    /// Empty it.
    Overwrite,
}

/// The rows of a scan's file, in either form, one at a time. A last line that was cut short is not a row.
///
/// An item is [`Error::ScanFile`] if its line is damaged or of a later release, and no more follow it.
#[derive(Debug)]
pub struct StoredRows {
    path: PathBuf,
    /// `None` once the rows have ended.
    source: Option<BufReader<File>>,
    /// `None` while no whole line has been read.
    form: Option<Form>,
    lines: usize,
    /// The bytes in those lines.
    length: u64,
}

impl StoredRows {
    /// Opens a file of this or any earlier release. Fails if it cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Ok(Self::of(path, Some(File::open(path).map_err(failure("read", path))?)))
    }

    fn of(path: &Path, file: Option<File>) -> Self {
        Self { path: path.to_owned(), source: file.map(BufReader::new), form: None, lines: 0, length: 0 }
    }

    fn next_line(&mut self) -> Result<Vec<u8>, Error> {
        let mut line = Vec::new();
        if let Some(source) = &mut self.source {
            source.take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(failure("read", &self.path))?;
        }
        Ok(line)
    }

    fn next_row(&mut self) -> Result<Option<Row>, Error> {
        let line = self.next_line()?;
        let Some(form) = self.form.or_else(|| Form::of_start(&line)) else {
            // A later release's CSV has another header, and states its format on the line after.
            let telling = if line.starts_with(b"format,status,") { self.next_line()? } else { line };
            return Err(self.unreadable(&telling, "it is not a scan's output"));
        };
        if !line.ends_with(b"\n") && (line.len() as u64) < LONGEST_LINE {
            return Ok(None);
        }
        (self.form, self.lines, self.length) = (Some(form), self.lines + 1, self.length + line.len() as u64);
        if form == Form::Csv && self.lines == 1 {
            return self.next_row();
        }
        form.parse(&line)
            .map(Some)
            .ok_or_else(|| self.unreadable(&line, &format!("line {} is not a scan's row", self.lines)))
    }

    fn unreadable(&self, line: &[u8], otherwise: &str) -> Error {
        let is_row = |line: &[u8]| {
            ["ok", "skipped", "failed"].iter().any(|status| String::from_utf8_lossy(line).contains(status))
        };
        let reason = match claimed_format(line).filter(|&format| format > Row::FORMAT && is_row(line)) {
            Some(format) => {
                format!("it is in format {format}, and this version of ea reads up to {}: upgrade ea", Row::FORMAT)
            }
            None => format!("{otherwise}: choose another file"),
        };
        Error::ScanFile { path: self.path.clone(), reason }
    }
}

impl Iterator for StoredRows {
    type Item = Result<Row, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = self.next_row().transpose();
        if !matches!(item, Some(Ok(_))) {
            self.source = None;
        }
        item
    }
}

/// A file that a scan holds, locked against other scans.
pub(super) struct Output {
    path: PathBuf,
    file: File,
    form: Form,
    /// The rows to keep. Nothing is changed until they have all been read.
    kept: Option<StoredRows>,
}

impl Output {
    pub fn open(path: &Path, form: Form, existing: Existing) -> Result<Self, Error> {
        let refusal = |reason: &str| Error::ScanFile { path: path.to_owned(), reason: reason.to_owned() };
        // A device or a pipe holds nothing to keep or to destroy.
        let is_plain = fs::metadata(path).map_or(true, |metadata| metadata.is_file());
        let options = OpenOptions::new().read(is_plain).write(true).create(true).truncate(false).open(path);
        let file = options.map_err(failure("write", path))?;
        if is_plain && matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(refusal("another scan is writing it: wait for that, or choose another file"));
        }
        if is_plain && existing == Existing::Refuse && file.metadata().map_err(failure("read", path))?.len() > 0 {
            return Err(refusal("it already exists: add --resume to go on with it, or --force to replace it"));
        }
        let source = (is_plain && existing == Existing::Resume).then(|| file.try_clone()).transpose();
        let kept = Some(StoredRows::of(path, source.map_err(failure("read", path))?));
        Ok(Self { path: path.to_owned(), file, form, kept })
    }

    /// Cuts the file back to the rows that were kept, before the first write.
    fn begin(&mut self) -> std::io::Result<()> {
        let Some(kept) = self.kept.take() else { return Ok(()) };
        if self.file.metadata()?.is_file() {
            self.file.set_len(kept.length)?;
            std::io::Seek::seek(&mut self.file, std::io::SeekFrom::End(0))?;
        }
        self.form = kept.form.unwrap_or(self.form);
        self.file.write_all(if kept.length == 0 { self.form.header().as_bytes() } else { &[] })
    }

    pub fn finish(mut self) -> Result<(), Error> {
        self.begin().map_err(failure("write", &self.path))
    }
}

impl super::Sink for Output {
    type Error = Error;

    fn kept(&mut self, expected: Option<&Row>) -> Result<Option<Row>, Error> {
        let Some(found) = self.kept.as_mut().and_then(Iterator::next).transpose()? else { return Ok(None) };
        if expected.is_some_and(|expected| (&expected.symbol, expected.date) == (&found.symbol, found.date)) {
            return Ok(Some(found));
        }
        let reason = format!(
            "it has {} where these chains have {}: give the same files in the same order, with any new ones last",
            found.subject(),
            expected.map_or("ended".to_owned(), Row::subject),
        );
        Err(Error::ScanFile { path: self.path.clone(), reason })
    }

    /// A row goes to the system at once and in one piece, so a killed scan loses only the fits in hand.
    fn write(&mut self, row: &Row) -> Result<(), Error> {
        let written = self.begin().and_then(|()| self.file.write_all(self.form.line(row).as_bytes()));
        written.map_err(failure("write", &self.path))
    }
}

fn failure(action: &'static str, path: &Path) -> impl FnOnce(std::io::Error) -> Error {
    move |source| Error::File { action, path: path.to_owned(), source }
}
