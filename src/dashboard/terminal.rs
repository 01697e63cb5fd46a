//! Takes over the terminal, and gives it back however the dashboard ends.

use crossterm::event::{DisableMouseCapture, EnableMouseCapture};
use crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use tui::Terminal;
use tui::backend::CrosstermBackend;

/// What Rust exits with after a panic.
const PANICKED: i32 = 101;

pub struct Session {
    /// Its own drop would panic if the terminal has been closed.
    pub terminal: ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
}

impl Session {
    pub fn open() -> io::Result<Self> {
        let terminal = Terminal::new(CrosstermBackend::new(BufWriter::new(io::stdout())))?;
        let print = std::panic::take_hook();
        // Whichever thread panics, no other may go on drawing over the message.
        std::panic::set_hook(Box::new(move |panic| {
            let _held = io::stdout().lock();
            restore();
            print(panic);
            std::process::exit(PANICKED);
        }));
        let session = Self {
            terminal: ManuallyDrop::new(terminal),
        };
        enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen, EnableMouseCapture)?;
        Ok(session)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        restore();
    }
}

fn restore() {
    // These fail only if the terminal has gone.
    let _ = execute!(
        io::stdout(),
        DisableMouseCapture,
        LeaveAlternateScreen,
        cursor::Show
    );
    let _ = disable_raw_mode();
}
