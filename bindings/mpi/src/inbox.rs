//! A worker's requests. It can look ahead for `Quit` while it is not ready for the others.

use std::collections::VecDeque;
use std::sync::mpsc::Receiver;

use crate::messages::Request;

pub struct Inbox {
    channel: Receiver<Request>,
    waiting: VecDeque<Request>,
    has_quit: bool,
}

impl Inbox {
    pub fn new(channel: Receiver<Request>) -> Self {
        Self { channel, waiting: VecDeque::new(), has_quit: false }
    }

    /// Whether `Quit` has come. The requests before it then no longer matter, and otherwise they stay.
    pub fn has_quit(&mut self) -> bool {
        while let Ok(request) = self.channel.try_recv() {
            self.keep(request);
        }
        self.has_quit
    }

    fn keep(&mut self, request: Request) {
        match request {
            Request::Quit => self.has_quit = true,
            request => self.waiting.push_back(request),
        }
    }

    /// The next request, if it has come. From `Quit` on, it is always that.
    pub fn take(&mut self) -> Option<Request> {
        if self.has_quit() { Some(Request::Quit) } else { self.waiting.pop_front() }
    }

    pub fn wait(&mut self) -> Request {
        loop {
            match self.take() {
                Some(request) => return request,
                None => self.keep(self.channel.recv().unwrap_or(Request::Quit)),
            }
        }
    }
}
