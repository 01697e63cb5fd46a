//! Indented JSON in which a list inside a list, such as a complex number, stays on one line.

use super::Certificate;
use polycert_adapters::wording::EscapedJson;
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};
use std::io::{self, Write};

impl Certificate {
    pub fn to_bytes(&self) -> serde_json::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.serialize(&mut Serializer::with_formatter(
            EscapedJson(&mut bytes),
            Layout::default(),
        ))?;
        bytes.push(b'\n');
        Ok(bytes)
    }
}

/// The keys of short lists, which stay on one line too.
const SHORT: [&str; 8] = [
    "rows",
    "scale",
    "guards",
    "blocks",
    "solutions",
    "conjugates",
    "subspace",
    "far",
];

#[derive(Default)]
struct Layout {
    /// The brackets that are open.
    open: Vec<Open>,
    /// Whether the last string was one of [`SHORT`].
    is_short: bool,
}

struct Open {
    is_list: bool,
    is_inline: bool,
    is_broken: bool,
}

impl Layout {
    fn open<W: ?Sized + Write>(&mut self, out: &mut W, is_list: bool) -> io::Result<()> {
        self.open.push(Open {
            is_list,
            is_inline: is_list
                && (self.is_short || self.open.last().is_some_and(|outer| outer.is_list)),
            is_broken: false,
        });
        out.write_all(if is_list { b"[" } else { b"{" })
    }

    fn item<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        match self.open.last_mut().filter(|open| !open.is_inline) {
            Some(open) => {
                open.is_broken = true;
                out.write_all(if first { b"" } else { b"," })?;
                self.new_line(out)
            }
            None => out.write_all(if first { b"" } else { b", " }),
        }
    }

    fn close<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.open.pop().is_some_and(|open| open.is_broken) {
            self.new_line(out)?;
        }
        out.write_all(bracket)
    }

    fn new_line<W: ?Sized + Write>(&self, out: &mut W) -> io::Result<()> {
        write!(out, "\n{:1$}", "", self.open.len())
    }
}

impl Formatter for Layout {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        self.is_short = SHORT.contains(&text);
        out.write_all(text.as_bytes())
    }
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, true)
    }
    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }
    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }
    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, false)
    }
    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }
    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }
}
