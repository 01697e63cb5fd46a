//! The terminal interface. See docs/dashboard.md.
//!
//! The watch engine's notices update the `jobs`, keys update the `app`, and `view` draws both. All
//! work that grows with the number of points is done by `index`, `map` and `export`, on other threads.

mod app;
mod export;
mod index;
mod jobs;
mod keys;
mod list;
mod map;
mod sweep;
mod terminal;
#[cfg(test)]
mod tests;
mod view;

use crate::Report;
use crate::watch::{EXPORTS, Engine, News, Notice, Order, Record, Remote, Setup, Sink, lock};
use app::{App, Effect, Screen};
use index::{Index, Indexer};
use std::collections::HashMap;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// The shortest time between two frames.
const FRAME: Duration = Duration::from_millis(25);

enum Message {
    Notice(Notice),
    Input(crossterm::event::Event),
    Index(Index),
    Quit,
}

/// Passes the engine's notices to the screen, which keeps each job's last verdict.
struct Relay {
    sender: Sender<Message>,
    /// For just the jobs that are on the screen's list.
    records: Mutex<HashMap<String, Option<Record>>>,
}

impl Sink for Relay {
    fn recall(&self, job: &str) -> Option<Record> {
        lock(&self.records).get(job).cloned().flatten()
    }

    fn notify(&self, notice: Notice) {
        let mut records = lock(&self.records);
        match &notice {
            Notice::Job(job, News::Finished(_, record) | News::Unchanged { record, .. }) => {
                records
                    .entry(job.clone())
                    .and_modify(|kept| *kept = Some(record.clone()));
            }
            Notice::Jobs(jobs) => {
                *records = jobs
                    .iter()
                    .map(|job| (job.clone(), records.remove(job).flatten()))
                    .collect()
            }
            _ => {}
        }
        post(&self.sender, Message::Notice(notice));
    }
}

fn post(sender: &Sender<Message>, message: Message) {
    // This fails only when the dashboard is closing.
    let _ = sender.send(message);
}

pub(crate) struct Dashboard {
    sender: Sender<Message>,
    messages: Receiver<Message>,
}

impl Dashboard {
    pub fn new() -> Self {
        let (sender, messages) = channel();
        Self { sender, messages }
    }

    /// A handler of signals that closes the dashboard.
    pub fn stopper(&self) -> impl Fn(i32) + Send + 'static {
        let sender = self.sender.clone();
        move |_| post(&sender, Message::Quit)
    }

    /// Takes over the terminal until the user quits.
    pub fn run(self, setup: Setup) -> io::Result<()> {
        let mut session = terminal::Session::open()?;
        let colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let (app, exports) = (
            App::new(setup.home.clone(), colour),
            setup.reports.join(EXPORTS),
        );
        let relay = Relay {
            sender: self.sender.clone(),
            records: Mutex::default(),
        };
        let (remote, mailbox) = Remote::new();
        let engine = Engine::new(
            Setup {
                all_algorithms: true,
                ..setup
            },
            Arc::new(relay),
            mailbox,
        );
        let engine = std::thread::spawn(|| engine.run());
        let sender = self.sender.clone();
        std::thread::spawn(move || {
            while let Ok(input) = crossterm::event::read() {
                post(&sender, Message::Input(input));
            }
            post(&sender, Message::Quit);
        });
        let outcome = self.show(&mut session, app, &remote, exports);
        drop(session);
        remote.send(Order::Stop);
        engine
            .join()
            .map_err(|_| io::Error::other("the watcher broke down"))?;
        outcome
    }

    fn show(
        &self,
        session: &mut terminal::Session,
        mut app: App,
        remote: &Remote,
        exports: PathBuf,
    ) -> io::Result<()> {
        let sender = self.sender.clone();
        let mut indexer = Indexer::start(move |index| post(&sender, Message::Index(index)));
        let mut writers = Vec::new();
        'frames: loop {
            session.terminal.draw(|frame| view::draw(frame, &mut app))?;
            indexer.request(app.request());
            let next_frame = Instant::now() + FRAME;
            let more = std::iter::from_fn(|| {
                let wait = next_frame.checked_duration_since(Instant::now())?;
                self.messages.recv_timeout(wait).ok()
            });
            for message in self.messages.recv().into_iter().chain(more) {
                match handle(&mut app, message) {
                    None => {}
                    Some(Effect::Quit) => break 'frames,
                    Some(Effect::Order(order)) => remote.send(order),
                    Some(Effect::Export(export)) => {
                        let (sender, folder) = (self.sender.clone(), exports.clone());
                        writers.push(std::thread::spawn(move || {
                            post(&sender, Message::Notice(export.save(&folder)))
                        }));
                    }
                }
            }
        }
        writers.into_iter().try_for_each(|writer| {
            writer
                .join()
                .map_err(|_| io::Error::other("an export broke down"))
        })
    }
}

fn handle(app: &mut App, message: Message) -> Option<Effect> {
    match message {
        Message::Notice(notice) => app.hear(notice),
        Message::Index(index) => app.accept(index),
        Message::Input(input) => return app.input(&input),
        Message::Quit => return Some(Effect::Quit),
    }
    None
}

/// For the benchmark: a function that draws a report's jobs, points and plot screens at 80×24.
pub fn frames(report: Report) -> impl FnMut() {
    let mut app = App::new(PathBuf::new(), true);
    app.hear(Notice::Jobs(vec![report.name.clone()]));
    app.hear(Notice::Job(
        report.name.clone(),
        News::Finished(vec![report], Record::default()),
    ));
    let Ok(mut terminal) = tui::Terminal::new(tui::backend::TestBackend::new(80, 24));
    let mut draw = move |app: &mut App| {
        for screen in [Screen::Jobs, Screen::Points, Screen::Plot] {
            app.screen = screen;
            let Ok(_) = terminal.draw(|frame| view::draw(frame, app));
        }
    };
    draw(&mut app);
    app.index_now();
    move || draw(&mut app)
}
