//! Brings the rows of each chain together in bounded memory, by a merge sort through a temporary file.

use super::entry::{Entry, Key};
use crate::Error;
use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
    fs::File,
    io::{self, BufWriter, Read, Seek, SeekFrom, Write},
    ops::Range,
};

/// Entries sorted in memory at a time: about 20 MB.
const RUN: usize = 1 << 17;
/// Entries read back from a run at a time.
const BLOCK: u64 = 128;

#[derive(Debug, Default)]
pub(super) struct Sorter {
    entries: Vec<Entry>,
    file: Option<File>,
    runs: Vec<Run>,
}

/// Entries in order: some in memory, and then the rest in a part of the file.
#[derive(Debug)]
struct Run {
    ready: VecDeque<Entry>,
    stored: Range<u64>,
}

impl Sorter {
    pub fn push(&mut self, entry: Entry) -> Result<(), Error> {
        if self.entries.len() == RUN {
            self.spill().map_err(Error::io)?;
        }
        self.entries.push(entry);
        Ok(())
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        let mut out = BufWriter::new(self.file.insert(file));
        let start = self.runs.last().map_or(0, |run| run.stored.end);
        self.runs.push(Run { ready: VecDeque::new(), stored: start..start + self.entries.len() as u64 });
        self.entries.sort_by_key(|entry| entry.key);
        self.entries.drain(..).try_for_each(|entry| out.write_all(&entry.to_bytes()))?;
        out.flush()
    }

    pub fn finish(mut self) -> Result<Sorted, Error> {
        self.entries.sort_by_key(|entry| entry.key);
        self.runs.push(Run { ready: self.entries.into(), stored: 0..0 });
        let mut sorted = Sorted { file: self.file, runs: self.runs, heads: BinaryHeap::new() };
        for index in 0..sorted.runs.len() {
            let key = sorted.peek(index).map_err(Error::io)?;
            sorted.heads.extend(key.map(|key| Reverse((key, index))));
        }
        Ok(sorted)
    }
}

#[derive(Debug)]
pub(super) struct Sorted {
    file: Option<File>,
    runs: Vec<Run>,
    /// The next key of each run. Ties go to the earlier run, which keeps a chain's rows in the file's order.
    heads: BinaryHeap<Reverse<(Key, usize)>>,
}

impl Sorted {
    pub fn next_key(&self) -> Option<Key> {
        self.heads.peek().map(|head| head.0.0)
    }

    /// Hands over every entry that has the next key. After a failure there are no more keys.
    pub fn take_group(&mut self, mut take: impl FnMut(Entry)) -> Result<(), Error> {
        let key = self.next_key();
        while let Some(&Reverse((_, index))) = self.heads.peek().filter(|_| self.next_key() == key) {
            self.heads.pop();
            while let Some(next) = self.peek(index).inspect_err(|_| self.heads.clear()).map_err(Error::io)? {
                if Some(next) != key {
                    self.heads.push(Reverse((next, index)));
                    break;
                }
                self.runs[index].ready.pop_front().into_iter().for_each(&mut take);
            }
        }
        Ok(())
    }

    fn peek(&mut self, index: usize) -> io::Result<Option<Key>> {
        let run = &mut self.runs[index];
        if let Some(file) = self.file.as_mut().filter(|_| run.ready.is_empty() && !run.stored.is_empty()) {
            let count = BLOCK.min(run.stored.end - run.stored.start);
            let mut bytes = vec![0; count as usize * Entry::BYTES];
            file.seek(SeekFrom::Start(run.stored.start * Entry::BYTES as u64))?;
            file.read_exact(&mut bytes)?;
            run.ready.extend(bytes.as_chunks().0.iter().map(Entry::from_bytes));
            run.stored.start += count;
        }
        Ok(run.ready.front().map(|entry| entry.key))
    }
}
