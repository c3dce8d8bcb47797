//! Opening a file to read, and telling what it is from its first bytes.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::limits::{MAX_UNPACKED_BYTES, check_memory};
use crate::{Error, Result};

/// An open file that can be read more than once, positioned at its start.
pub(super) struct Input<'a> {
    pub(super) path: &'a Path,
    pub(super) file: File,
    pub(super) bytes: u64,
    /// The first bytes.
    pub(super) head: Vec<u8>,
}

impl<'a> Input<'a> {
    /// Opens a file that is not empty. A pipe or a gzip file is first copied to a temporary one.
    pub(super) fn open(path: &'a Path) -> Result<Self> {
        let mut file = File::open(path).map_err(Error::reading(path))?;
        if !file.metadata().map_err(Error::reading(path))?.is_file() {
            file = spool(path, file)?;
        }
        let mut input = Self::of(path, file).map_err(Error::reading(path))?;
        if input.head.starts_with(b"\x1f\x8b\x08") {
            let unpacked = spool(path, MultiGzDecoder::new(input.file))?;
            input = Self::of(path, unpacked).map_err(Error::reading(path))?;
        }
        if input.head.is_empty() {
            return Err(Error::file(path, "the file is empty; save or copy it again"));
        }
        Ok(input)
    }

    /// The whole file.
    pub(super) fn into_bytes(mut self) -> Result<Vec<u8>> {
        check_memory(self.bytes as f64, "the file", "use a smaller one")?;
        let mut bytes = Vec::new();
        self.file.read_to_end(&mut bytes).map_err(Error::reading(self.path))?;
        Ok(bytes)
    }

    fn of(path: &'a Path, mut file: File) -> io::Result<Self> {
        file.rewind()?;
        let head = head_of(&file)?;
        file.rewind()?;
        Ok(Self { path, bytes: file.metadata()?.len(), file, head })
    }
}

/// Enough of a file to tell its format.
pub(super) fn head_of(file: &File) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    file.take(1 << 18).read_to_end(&mut head)?;
    Ok(head)
}

fn spool(path: &Path, source: impl Read) -> Result<File> {
    let mut copy = tempfile::tempfile().map_err(Error::writing(&std::env::temp_dir()))?;
    let bytes = io::copy(&mut source.take(MAX_UNPACKED_BYTES + 1), &mut copy);
    if bytes.map_err(read_failure(path))? > MAX_UNPACKED_BYTES {
        let limit = MAX_UNPACKED_BYTES >> 30;
        let message = format!("a pipe or gzip file may hold {limit} GiB; save it as a plain file");
        return Err(Error::file(path, message));
    }
    Ok(copy)
}

/// For `map_err` on a read that the file's contents, as well as the system, can make fail.
pub(super) fn read_failure(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| match error.kind() {
        io::ErrorKind::UnexpectedEof => cut_short(path),
        io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => damaged(path, error),
        _ => Error::reading(path)(error),
    }
}

pub(super) fn cut_short(path: &Path) -> Error {
    Error::file(path, "the file is truncated: it ends too soon; copy, download or export it again")
}

pub(super) fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string();
    let cause = cause.trim();
    Error::file(path, format!("the file is damaged ({cause}); copy, download or export it again"))
}

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Runs another crate's decoder, and reports a panic in it as the damaged file that it means.
pub(super) fn contain_panic<T>(path: &Path, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    let was_decoding = IS_DECODING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(was_decoding);
    outcome.unwrap_or_else(|_| Err(damaged(path, "its parts contradict each other")))
}

/// Keeps the panics that [`contain_panic`] turns into errors from being printed as well. The hook
/// belongs to the whole process, so only a program should call this.
pub(crate) fn silence_contained_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !IS_DECODING.get() {
            usual(info);
        }
    }));
}
