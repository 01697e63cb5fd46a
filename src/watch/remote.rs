//! How other threads reach an engine.

use super::run::State;
use std::sync::mpsc::{Receiver, Sender, channel};

/// What an engine can be told to do.
pub(crate) enum Order {
    /// Certify the named job again, changed or not.
    Rerun(String),
    /// The same, with twice the highest precision.
    RaisePrecision(String),
    /// The same, with `--find` from now on.
    Find(String),
    Stop,
}

pub(super) enum Message {
    Order(Order),
    Events,
    Ended(String, State),
}

/// Gives orders to an engine from any thread.
#[derive(Clone)]
pub(crate) struct Remote(Sender<Message>);

/// Where an engine's orders wait for it.
pub(crate) struct Mailbox(pub(super) Remote, pub(super) Receiver<Message>);

impl Remote {
    pub fn new() -> (Self, Mailbox) {
        let (sender, receiver) = channel();
        (Self(sender.clone()), Mailbox(Self(sender), receiver))
    }

    pub fn send(&self, order: Order) {
        self.post(Message::Order(order));
    }

    pub(super) fn post(&self, message: Message) {
        // An engine that has stopped needs no more telling.
        let _ = self.0.send(message);
    }
}
