//! A file to be read: its path, its first lines, and on demand its whole text.

use crate::decode::{self, Stream};
use crate::syntax::Fault;
use crate::{Error, ErrorKind, limits};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

const HEAD_BYTES: usize = 64 << 10;
/// The head of a file whose start does not tell enough.
const WIDE_BYTES: u64 = 16 << 20;
const BLOCK_BYTES: usize = 128 << 10;

/// A file as adapters see it: unpacked, decoded, with line feeds and without colour codes.
#[derive(Debug)]
pub struct Source {
    path: PathBuf,
    /// The bytes, if they cannot be read from the path again.
    held: Option<Vec<u8>>,
    size: u64,
    head: String,
    head_is_all: bool,
    wide_head: OnceLock<String>,
    text: OnceLock<Result<String, Error>>,
    system_name: Option<String>,
    /// Whether each decimal of a system is to stand for every number that rounds to it.
    pub(crate) is_rounded: bool,
}

impl Source {
    /// Opens a file or pipe and reads its first lines.
    ///
    /// # Errors
    /// If it cannot be opened or unpacked.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let failed = |error| unreadable(path, &error);
        let metadata = std::fs::metadata(path).map_err(failed)?;
        if metadata.is_dir() {
            return Err(Error::in_file(
                path,
                "this is a folder, but a file is needed",
            ));
        }
        if metadata.is_file() {
            return Self::new(path, None, metadata.len());
        }
        let mut bytes = Vec::new();
        let mut pipe = File::open(path)
            .map_err(failed)?
            .take(limits::TEXT_BYTES as u64);
        pipe.read_to_end(&mut bytes).map_err(failed)?;
        if pipe.limit() == 0 {
            return Err(too_large(path, limits::TEXT_BYTES as u64));
        }
        Self::from_bytes(path, bytes)
    }

    /// Bytes that are already in memory. The name appears in messages.
    ///
    /// # Errors
    /// If they cannot be unpacked.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let bytes = bytes.into();
        let size = bytes.len() as u64;
        Self::new(name.as_ref(), Some(bytes), size)
    }

    fn new(path: &Path, held: Option<Vec<u8>>, size: u64) -> Result<Self, Error> {
        let mut source = Self {
            path: path.to_owned(),
            held,
            size,
            head: String::new(),
            head_is_all: false,
            wide_head: OnceLock::new(),
            text: OnceLock::new(),
            system_name: None,
            is_rounded: false,
        };
        let mut head = Vec::with_capacity(HEAD_BYTES.min(size as usize + 1));
        let read = source
            .stream()?
            .take(HEAD_BYTES as u64)
            .read_to_end(&mut head);
        source.head_is_all = read.map_err(|error| unreadable(path, &error))? < HEAD_BYTES;
        source.head = decode::clean(head);
        Ok(source)
    }

    /// Says which system is meant, by its name or its number, if this is a script with several.
    #[must_use]
    pub fn with_system_name(mut self, name: Option<&str>) -> Self {
        self.system_name = name.map(str::to_owned);
        self
    }

    /// Says whether each decimal of a system stands for every number that rounds to it.
    #[must_use]
    pub fn with_rounded(mut self, rounded: bool) -> Self {
        self.is_rounded = rounded;
        self
    }

    pub(crate) fn system_name(&self) -> Option<&str> {
        self.system_name.as_deref()
    }

    /// Where the file is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The first 64 KiB of the text, for detection, or up to 16 MiB once no adapter has found in
    /// those what is wanted. It may end in the middle of a line.
    pub fn head(&self) -> &str {
        self.wide_head.get().unwrap_or(&self.head)
    }

    /// Makes the head longer, and says whether it did.
    pub(crate) fn widen(&self) -> bool {
        if self.head_is_all || self.head.contains('\0') || self.wide_head.get().is_some() {
            return false;
        }
        let (mut bytes, most) = (Vec::new(), WIDE_BYTES.min(self.unpacked_limit()));
        let stream = self.stream();
        stream.is_ok_and(|stream| stream.take(most).read_to_end(&mut bytes).is_ok())
            && self.wide_head.set(decode::clean(bytes)).is_ok()
    }

    fn unpacked_limit(&self) -> u64 {
        (self.size.saturating_mul(limits::EXPANSION)).max(limits::UNPACKED_BYTES)
    }

    /// The whole text.
    ///
    /// # Errors
    /// If the file cannot be read, or is above the size limit.
    pub fn text(&self) -> Result<&str, Error> {
        self.text_within(1)
    }

    /// The whole text of a list of numbers, which [`Source::text`] gives too from then on.
    pub(crate) fn list_text(&self) -> Result<&str, Error> {
        self.text_within(limits::LIST_ALLOWANCE)
    }

    fn text_within(&self, allowance: u64) -> Result<&str, Error> {
        if self.head_is_all {
            return Ok(&self.head);
        }
        let text = self.text.get_or_init(|| {
            let mut text = String::new();
            // Growing by doubling would take up to twice the memory. A failure here is not final.
            let _ = text.try_reserve_exact(limits::TEXT_BYTES.min(self.size as usize));
            for block in self.blocks_within(allowance)? {
                let block = decode::clean(block?);
                if text.len() + block.len() > limits::TEXT_BYTES {
                    return Err(too_large(&self.path, limits::TEXT_BYTES as u64));
                }
                match text.is_empty() && block.len() > BLOCK_BYTES * 2 {
                    true => text = block,
                    false => text.push_str(&block),
                }
            }
            Ok(text)
        });
        text.as_deref().map_err(Error::clone)
    }

    fn stream(&self) -> Result<Stream<'_>, Error> {
        let failed = |error| unreadable(&self.path, &error);
        let raw: Stream = match &self.held {
            Some(bytes) => Box::new(&bytes[..]),
            None => Box::new(File::open(&self.path).map_err(failed)?),
        };
        decode::utf8(raw).map_err(failed)
    }

    /// A list of numbers in pieces of whole lines, each still to go through [`decode::clean`].
    pub(crate) fn blocks(&self) -> Result<Blocks<'_>, Error> {
        self.blocks_within(limits::LIST_ALLOWANCE)
    }

    fn blocks_within(&self, allowance: u64) -> Result<Blocks<'_>, Error> {
        Ok(Blocks {
            path: &self.path,
            stream: Some(self.stream()?),
            carried: Vec::new(),
            read: 0,
            limit: self.unpacked_limit().saturating_mul(allowance),
            allowance,
        })
    }

    /// Whether the head is the whole text.
    pub(crate) fn is_short(&self) -> bool {
        self.head_is_all
    }

    /// The size on disk.
    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    /// Another file of the same folder, if it exists.
    pub(crate) fn beside(&self, name: &str) -> Option<PathBuf> {
        let folder = self.path.parent().filter(|_| self.held.is_none())?;
        crate::files::existing(folder, name)
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        Error::in_file(&self.path, message)
    }

    /// Runs a parser on the whole text, and gives its fault a place in the file.
    pub(crate) fn parse<'a, T>(
        &'a self,
        parser: impl FnOnce(&'a str) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        let text = self.text()?;
        parser(text).map_err(|fault| fault.locate(text).or_in(&self.path))
    }
}

/// See [`Source::blocks`].
pub(crate) struct Blocks<'a> {
    path: &'a Path,
    stream: Option<Stream<'a>>,
    carried: Vec<u8>,
    read: u64,
    limit: u64,
    /// How many times the usual limit that is.
    allowance: u64,
}

impl Iterator for Blocks<'_> {
    type Item = Result<Vec<u8>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut stream = self.stream.take()?;
        let mut block = std::mem::take(&mut self.carried);
        loop {
            let known = block.len();
            block.reserve(BLOCK_BYTES);
            match stream
                .by_ref()
                .take(BLOCK_BYTES as u64)
                .read_to_end(&mut block)
            {
                Ok(BLOCK_BYTES) => self.read += BLOCK_BYTES as u64,
                Ok(_) => return Some(Ok(block)),
                Err(error) => return Some(Err(unreadable(self.path, &error))),
            }
            if self.read > self.limit {
                let cause = format!(
                    "this unpacks to more than {} MiB and more than {} times its size, which is \
                     above the limit; unpack it first if it is meant to be so large",
                    (self.allowance * limits::UNPACKED_BYTES) >> 20,
                    self.allowance * limits::EXPANSION,
                );
                return Some(Err(Error::in_file(self.path, cause)));
            }
            if self.read > limits::STREAM_BYTES {
                return Some(Err(too_large(self.path, limits::STREAM_BYTES)));
            }
            if block.len() >= limits::TEXT_BYTES {
                return Some(Err(too_large(self.path, limits::TEXT_BYTES as u64)));
            }
            if let Some(end) = block[known..].iter().rposition(|&b| b == b'\n') {
                self.carried = block.split_off(known + end + 1);
                self.stream = Some(stream);
                return Some(Ok(block));
            }
        }
    }
}

fn too_large(path: &Path, limit: u64) -> Error {
    let cause = format!("the text is above the limit of {} MiB", limit >> 20);
    Error::in_file(path, cause)
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Error {
    // The other errors come from unpacking or decoding the bytes.
    let kind = match error.raw_os_error() {
        Some(_) => ErrorKind::Io,
        None => ErrorKind::Input,
    };
    let error = match error.kind() {
        io::ErrorKind::UnexpectedEof => {
            Error::in_file(path, "the file is cut short, or is still being written").incomplete()
        }
        io::ErrorKind::NotFound => Error::in_file(path, "no such file or folder"),
        _ => Error::in_file(path, format!("cannot be read: {error}")),
    };
    error.of_kind(kind)
}
