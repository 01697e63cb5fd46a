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
        restore_on_panic();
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

fn restore_on_panic() {
    let print = std::panic::take_hook();
    // Whichever thread panics, no other may go on drawing over the message.
    std::panic::set_hook(Box::new(move |panic| {
        let _held = io::stdout().lock();
        restore();
        print(panic);
        std::process::exit(PANICKED);
    }));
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

#[cfg(test)]
mod tests {
    /// Runs itself in a process of its own, where a thread panics.
    #[test]
    fn a_panic_restores_the_terminal_and_ends_the_process() {
        const INNER: &str = "POLYCERT_TEST_PANIC";
        if std::env::var_os(INNER).is_some() {
            super::restore_on_panic();
            return drop(std::thread::spawn(|| panic!("planted")).join());
        }
        let mut command = std::process::Command::new(std::env::current_exe().unwrap());
        command
            .args(["a_panic_restores_the_terminal", "--nocapture"])
            .env(INNER, "1");
        let output = command.output().unwrap();
        assert_eq!(output.status.code(), Some(super::PANICKED));
        assert!(String::from_utf8_lossy(&output.stdout).contains("\x1b[?1049l"));
        assert!(String::from_utf8_lossy(&output.stderr).contains("planted"));
    }
}
