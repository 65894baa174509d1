//! Bytes that can be read more than once, and their unpacking.

use crate::{Error, limits, text::shown_sentence};
use std::{
    fs::File,
    io::{self, BufReader, Cursor, Read, Seek},
    path::Path,
};

/// Unpacked size below which the packing ratio is of no concern.
const SMALL: u64 = 32 << 20;

pub(super) trait Bytes: Read + Seek {}
impl<T: Read + Seek> Bytes for T {}

#[derive(Debug)]
enum Store<'a> {
    File(File),
    Memory(&'a [u8]),
}

#[derive(Debug)]
pub(crate) struct Input<'a> {
    store: Store<'a>,
    name: String,
}

impl<'a> Input<'a> {
    pub fn bytes(bytes: &'a [u8]) -> Self {
        Self { store: Store::Memory(bytes), name: String::new() }
    }

    /// Opens a file, or standard input for `-`. What cannot be rewound is copied to a temporary file.
    pub fn path(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Ok(Self { store: copied(io::stdin().lock(), limits::UNPACKED_BYTES)?, name: String::new() });
        }
        let failed = |cause| Error::Open { path: shown_sentence(&path.to_string_lossy()), cause };
        let file = File::open(path).map_err(failed)?;
        let kind = file.metadata().map_err(failed)?.file_type();
        if kind.is_dir() {
            return Err(failed(io::ErrorKind::IsADirectory.into()));
        }
        let store = if kind.is_file() { Store::File(file) } else { copied(file, limits::UNPACKED_BYTES)? };
        Ok(Self { store, name: path.file_name().unwrap_or_default().to_string_lossy().into_owned() })
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// The bytes as they are stored, from the start.
    pub(super) fn raw(&self) -> Result<Box<dyn Bytes + '_>, Error> {
        let mut bytes: Box<dyn Bytes> = match &self.store {
            Store::File(file) => Box::new(BufReader::new(file)),
            Store::Memory(bytes) => Box::new(Cursor::new(bytes)),
        };
        bytes.rewind().map_err(Error::io)?;
        Ok(bytes)
    }

    /// The bytes with any gzip undone.
    pub(super) fn unpacked(&self) -> Result<Box<dyn Read + '_>, Error> {
        if !self.is_gzip()? {
            return Ok(self.raw()?);
        }
        let limit = self.unpacked_limit(limits::UNPACKED_BYTES)?;
        Ok(Box::new(Unpacking::new(flate2::read::MultiGzDecoder::new(self.raw()?), limit)))
    }

    pub(super) fn is_gzip(&self) -> Result<bool, Error> {
        self.starts_with(b"\x1f\x8b")
    }

    pub(super) fn is_zip(&self) -> Result<bool, Error> {
        self.starts_with(b"PK\x03\x04")
    }

    /// Unpacks a zip archive of one file. A workbook stays as it is, once its true size has been checked.
    pub(super) fn unzipped(self) -> Result<Self, Error> {
        if !self.is_zip()? {
            return Ok(self);
        }
        if let Some(store) = self.only_member()? {
            let inner = Self { store, name: self.name };
            if inner.is_zip()? && inner.only_member()?.is_some() {
                return Err(Error::malformed("this is an archive inside an archive: unpack it first"));
            }
            return Ok(inner);
        }
        Ok(self)
    }

    fn only_member(&self) -> Result<Option<Store<'static>>, Error> {
        let (table_limit, workbook_limit) =
            (self.unpacked_limit(limits::UNPACKED_BYTES)?, self.unpacked_limit(limits::WORKBOOK_BYTES)?);
        let mut archive = zip::ZipArchive::new(self.raw()?).map_err(damaged)?;
        let mut members = Vec::new();
        let mut is_workbook = false;
        for index in 0..archive.len() {
            let name = archive.by_index_raw(index).map_err(damaged)?.name_raw().to_ascii_lowercase();
            is_workbook |= name.ends_with(b"workbook.xml");
            if !name.ends_with(b"/") && !name.starts_with(b"__macosx") {
                members.push(index);
            }
        }
        if is_workbook {
            // The sizes that an archive declares can be false, so count what really comes out.
            let mut total = 0;
            for index in members {
                let mut member = Unpacking::new(archive.by_index(index).map_err(damaged)?, workbook_limit);
                member.count = total;
                total += io::copy(&mut member, &mut io::sink()).map_err(Error::io)?;
            }
            return Ok(None);
        }
        let [index] = members[..] else {
            return Err(Error::malformed(
                "this archive is neither an xlsx workbook nor one zipped table: unpack it, or save it as xlsx or CSV",
            ));
        };
        let member = Unpacking::new(archive.by_index(index).map_err(damaged)?, table_limit);
        copied(member, table_limit).map(Some)
    }

    fn starts_with(&self, magic: &[u8]) -> Result<bool, Error> {
        let mut start = Vec::new();
        self.raw()?.take(magic.len() as u64).read_to_end(&mut start).map_err(Error::io)?;
        Ok(start == magic)
    }

    fn unpacked_limit(&self, most: u64) -> Result<u64, Error> {
        let packed = self.raw()?.seek(io::SeekFrom::End(0)).map_err(Error::io)?;
        Ok(packed.saturating_mul(limits::PACKING_RATIO).clamp(SMALL, most))
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::malformed(format_args!("the packed file is damaged or cut short ({cause}): download or save it again"))
}

/// Copies a stream to a temporary file. An endless run of bytes with no line end is refused early.
fn copied(mut source: impl Read, limit: u64) -> Result<Store<'static>, Error> {
    let mut file = tempfile::tempfile().map_err(Error::io)?;
    let mut start = Vec::new();
    source.by_ref().take(limits::LINE_BYTES as u64).read_to_end(&mut start).map_err(Error::io)?;
    if !start.is_empty() && start.iter().all(|&byte| byte == 0) {
        return Err(super::decode::not_text());
    }
    if io::copy(&mut start.as_slice().chain(source).take(limit + 1), &mut file).map_err(Error::io)? > limit {
        return Err(Error::TooLarge { what: "bytes", limit });
    }
    Ok(Store::File(file))
}

/// A decompressor that stops at a limit, and whose failures say that the file is damaged.
struct Unpacking<R> {
    source: R,
    count: u64,
    limit: u64,
}

impl<R> Unpacking<R> {
    fn new(source: R, limit: u64) -> Self {
        Self { source, count: 0, limit }
    }
}

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer).map_err(|cause| io::Error::other(damaged(cause)))?;
        self.count += count as u64;
        if self.count > self.limit {
            return Err(io::Error::other(Error::TooLarge { what: "unpacked bytes for its size", limit: self.limit }));
        }
        Ok(count)
    }
}
