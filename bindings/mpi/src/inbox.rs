//! A worker's orders. It can look ahead for `Quit` while it is not ready for the others.

use std::collections::VecDeque;
use std::sync::mpsc::Receiver;

use crate::messages::Order;

pub struct Inbox {
    channel: Receiver<Order>,
    waiting: VecDeque<Order>,
    has_quit: bool,
}

impl Inbox {
    pub fn new(channel: Receiver<Order>) -> Self {
        Self { channel, waiting: VecDeque::new(), has_quit: false }
    }

    /// Whether `Quit` has come. The orders before it then no longer matter, and otherwise they stay.
    pub fn has_quit(&mut self) -> bool {
        while let Ok(order) = self.channel.try_recv() {
            self.keep(order);
        }
        self.has_quit
    }

    fn keep(&mut self, order: Order) {
        match order {
            Order::Quit => self.has_quit = true,
            order => self.waiting.push_back(order),
        }
    }

    /// The next order, if it has come. From `Quit` on, it is always that.
    pub fn take(&mut self) -> Option<Order> {
        if self.has_quit() { Some(Order::Quit) } else { self.waiting.pop_front() }
    }

    pub fn wait(&mut self) -> Order {
        loop {
            match self.take() {
                Some(order) => return order,
                None => self.keep(self.channel.recv().unwrap_or(Order::Quit)),
            }
        }
    }
}
