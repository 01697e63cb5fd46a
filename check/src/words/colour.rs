//! The colours of a terminal, by purpose. A `Display` uses them when it is asked with `{:#}`.

use anstyle::{AnsiColor, Style};
use std::fmt::Display;

pub const PROVED: Style = AnsiColor::Green.on_default().bold();
pub const OPEN: Style = AnsiColor::Yellow.on_default().bold();
pub const ASSUMED: Style = AnsiColor::Magenta.on_default().bold();
pub const FAULT: Style = AnsiColor::Red.on_default().bold();
pub const HEADING: Style = Style::new().bold();

pub fn paint(colour: bool, style: Style, text: impl Display) -> String {
    match colour {
        true => format!("{style}{text}{style:#}"),
        false => text.to_string(),
    }
}
