//! The dashboard as a process. Its frames are tested in src/dashboard/tests.

use crate::harness::Scratch;
use crate::live::{FOUR, THREES, TWOS, until};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::process::Child;
use std::sync::{Arc, Mutex};

/// The dashboard on a terminal of its own.
struct Session {
    child: Child,
    keyboard: File,
    terminal: File,
    shown: Arc<Mutex<Vec<u8>>>,
}

impl Session {
    fn start(scratch: &Scratch) -> Self {
        let keyboard = File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap());
        grantpt(&keyboard)
            .and_then(|()| unlockpt(&keyboard))
            .unwrap();
        tcsetwinsize(
            &keyboard,
            Winsize {
                ws_row: 24,
                ws_col: 80,
                ws_xpixel: 0,
                ws_ypixel: 0,
            },
        )
        .unwrap();
        let name = ptsname(&keyboard, Vec::new())
            .unwrap()
            .into_string()
            .unwrap();
        let no_control = rustix::fs::OFlags::NOCTTY.bits() as i32;
        let terminal = File::options()
            .read(true)
            .write(true)
            .custom_flags(no_control)
            .open(name)
            .unwrap();
        let mut command = scratch.command("dashboard --output .out");
        command
            .env("TERM", "xterm")
            .stdin(terminal.try_clone().unwrap())
            .stdout(terminal.try_clone().unwrap());
        let (mut screen, shown) = (
            keyboard.try_clone().unwrap(),
            Arc::<Mutex<Vec<u8>>>::default(),
        );
        let sink = shown.clone();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(length @ 1..) = screen.read(&mut bytes) {
                sink.lock().unwrap().extend(&bytes[..length]);
            }
        });
        Self {
            child: command.spawn().unwrap(),
            keyboard,
            terminal,
            shown,
        }
    }

    fn await_text(&self, text: &str) {
        let shown = || String::from_utf8_lossy(&self.shown.lock().unwrap()).into_owned();
        until(
            || shown().contains(text),
            || format!("{text:?} in {:?}", shown()),
        );
    }

    fn assert_restored(&mut self) {
        const LEAVE_SCREEN: &str = "\x1b[?1049l";
        self.await_text(LEAVE_SCREEN);
        assert!(self.child.wait().unwrap().success());
        assert!(
            tcgetattr(&self.terminal)
                .unwrap()
                .local_modes
                .contains(LocalModes::ICANON | LocalModes::ECHO)
        );
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn without_a_terminal_it_says_what_to_use() {
    Scratch::new().refuses("dashboard", "`polycert watch`");
}

#[test]
fn it_follows_a_folder_exports_and_gives_the_terminal_back() {
    let scratch = Scratch::new();
    let mut session = Session::start(&scratch);
    session.await_text("found");
    scratch.pair("a", FOUR, TWOS);

    let mut export_holds = |text: &str| {
        let files = || {
            scratch
                .path("polycert-reports/exports")
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
        };
        let holds = |file: std::fs::DirEntry| {
            std::fs::read_to_string(file.path()).is_ok_and(|csv| csv.contains(text))
        };
        until(
            || session.keyboard.write_all(b"e").is_ok() && files().any(holds),
            || text.into(),
        );
    };
    export_holds("\n2,certified,certified,");
    scratch.write("a/points.txt", THREES);
    export_holds("\n2,rejected,rejected,");
    std::fs::remove_file(scratch.path(".out-a+points.txt")).unwrap();
    session.keyboard.write_all(b"p").unwrap();
    scratch.await_file(".out-a+points.txt");
    session.keyboard.write_all(b"q").unwrap();
    session.assert_restored();
    assert!(
        scratch
            .read("polycert-reports/exports/a+points.txt.csv")
            .contains("certified")
    );
}

#[test]
fn a_signal_gives_the_terminal_back() {
    let scratch = Scratch::new();
    let mut session = Session::start(&scratch);
    session.await_text("quit");
    kill_process(Pid::from_child(&session.child), Signal::TERM).unwrap();
    session.assert_restored();
}
