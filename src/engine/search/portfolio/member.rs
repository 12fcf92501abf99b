//! A method of the portfolio, with the account of its work.

use crate::engine::compile::Incumbent;
use crate::engine::search::cdcl::Cdcl;
use crate::engine::search::lns::Lns;
use crate::engine::{Engine, Found, Step};
use crate::statistics::Statistics;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Cdcl,
    Walk,
    Lns,
    Enumerator,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Cdcl, Self::Walk, Self::Lns, Self::Enumerator];

    pub fn name(self) -> &'static str {
        ["cdcl", "walk", "lns", "backdoor"][self as usize]
    }
}

/// What a slice of work has brought.
pub enum News {
    Step(Step),
    /// A model that is better than those that this method knew.
    Better(Incumbent),
}

pub trait Method: Send {
    /// Works for about `ticks`, and returns its news and the ticks that it took.
    fn work(&mut self, ticks: u64) -> (News, u64);

    fn adopt(&mut self, _: &Incumbent) {}

    fn as_engine(&self) -> Option<&dyn Engine> {
        None
    }

    fn as_cdcl(&mut self) -> Option<&mut Cdcl> {
        None
    }

    fn memory(&self) -> usize;
}

impl Method for Cdcl {
    fn work(&mut self, ticks: u64) -> (News, u64) {
        let before = self.ticks();
        let step = Engine::work(self, ticks);
        let better = (step == Step::Model).then(|| self.incumbent()).flatten();
        (better.map_or(News::Step(step), News::Better), self.ticks() - before)
    }

    fn adopt(&mut self, model: &Incumbent) {
        self.improve_on(model);
    }

    fn as_engine(&self) -> Option<&dyn Engine> {
        Some(self)
    }

    fn as_cdcl(&mut self) -> Option<&mut Cdcl> {
        Some(self)
    }

    fn memory(&self) -> usize {
        Engine::memory(self)
    }
}

impl Method for Box<dyn Engine> {
    fn work(&mut self, ticks: u64) -> (News, u64) {
        (News::Step(Engine::work(&mut **self, ticks)), ticks)
    }

    fn as_engine(&self) -> Option<&dyn Engine> {
        Some(&**self)
    }

    fn memory(&self) -> usize {
        Engine::memory(&**self)
    }
}

impl Method for Lns {
    fn work(&mut self, ticks: u64) -> (News, u64) {
        let before = self.ticks();
        let mut better = None;
        while better.is_none() && self.ticks() < before + ticks {
            better = self.improve(before + ticks);
        }
        (better.map_or(News::Step(Step::Paused), News::Better), self.ticks() - before)
    }

    fn adopt(&mut self, model: &Incumbent) {
        self.start_from(model);
    }

    fn memory(&self) -> usize {
        self.bytes()
    }
}

/// The alignment keeps threads out of each other's cache lines.
#[repr(align(128))]
pub struct Member<M: ?Sized = dyn Method> {
    pub kind: Kind,
    pub news: Option<News>,
    /// Its work on the present request, and how much of that is in the portfolio's totals.
    pub ticks: u64,
    recorded: u64,
    /// Its ticks when it last found a better model or a better bound.
    pub improved_at: u64,
    /// Its ticks, each divided by its share at the time. Those with the least go next.
    pub clock: f64,
    pub share: f64,
    pub is_scheduled: bool,
    pub method: M,
}

impl<M> Member<M> {
    pub fn new(kind: Kind, method: M, clock: f64) -> Self {
        Self { kind, news: None, ticks: 0, recorded: 0, improved_at: 0, clock, share: 1.0, is_scheduled: true, method }
    }
}

impl<M: ?Sized> Member<M> {
    /// Its ticks since the last call.
    pub fn take_unrecorded(&mut self) -> u64 {
        self.ticks - std::mem::replace(&mut self.recorded, self.ticks)
    }

    pub fn begin_request(&mut self) {
        (self.ticks, self.recorded, self.improved_at) = (0, 0, 0);
    }
}

impl Member {
    /// Returns whether it can go on before its news is taken.
    pub fn work(&mut self, ticks: u64) -> bool {
        let proven = self.method.as_cdcl().map(|cdcl| cdcl.proven());
        let (news, used) = self.method.work(ticks);
        self.ticks += used;
        self.clock += used as f64 / self.share;
        if self.method.as_cdcl().map(|cdcl| cdcl.proven()) > proven {
            self.improved_at = self.ticks;
        }
        self.news = Some(news).filter(|news| !matches!(news, News::Step(Step::Paused)));
        self.news.is_none()
    }

    pub fn found(&self) -> Option<Found> {
        self.method.as_engine().map(Engine::found)
    }

    pub fn statistics(&self, into: &mut Statistics) {
        let mut own = Statistics::default();
        self.method.as_engine().iter().for_each(|engine| engine.statistics(&mut own));
        // Sizes, and a stochastic engine's iterations, would mislead in a sum.
        let is_additive = |key: &str| !["iterations", "cdcl.variables", "cdcl.loop_nodes"].contains(&key);
        own.iter().filter(|entry| is_additive(entry.0)).for_each(|(key, value)| into.add(key.to_owned(), value));
    }
}
