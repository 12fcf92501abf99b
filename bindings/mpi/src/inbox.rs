//! A worker's orders. It can look ahead for `Quit` while it is not ready for the others.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::sync::mpsc::Receiver;

use crate::messages::Order;

pub struct Inbox {
    channel: Receiver<Order>,
    waiting: RefCell<VecDeque<Order>>,
    has_quit: Cell<bool>,
}

impl Inbox {
    pub fn new(channel: Receiver<Order>) -> Self {
        Self { channel, waiting: RefCell::default(), has_quit: Cell::new(false) }
    }

    /// Whether `Quit` has come. The orders before it then no longer matter, and otherwise they stay.
    pub fn has_quit(&self) -> bool {
        for order in self.channel.try_iter() {
            self.keep(order);
        }
        self.has_quit.get()
    }

    fn keep(&self, order: Order) {
        match order {
            Order::Quit => self.has_quit.set(true),
            order => self.waiting.borrow_mut().push_back(order),
        }
    }

    /// The next order, if it has come. From `Quit` on, it is always that.
    pub fn take(&self) -> Option<Order> {
        if self.has_quit() { Some(Order::Quit) } else { self.waiting.borrow_mut().pop_front() }
    }

    pub fn wait(&self) -> Order {
        loop {
            match self.take() {
                Some(order) => return order,
                None => self.keep(self.channel.recv().unwrap_or(Order::Quit)),
            }
        }
    }
}
