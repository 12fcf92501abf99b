//! A program's warning callback, which also serves those of its solvers that have none.

use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use crate::error::Diagnostic;

/// A program that lives long and keeps changing must not pile up its warnings.
const MOST_REMEMBERED: usize = 1000;

type Callback = Arc<dyn Fn(&Diagnostic) + Send + Sync>;

/// Its lock is never held while the host is called.
#[derive(Default)]
pub(super) struct Listener(Mutex<Option<Listening>>);

struct Listening {
    callback: Callback,
    heard: FxHashSet<String>,
}

impl Listener {
    pub fn set(&self, callback: Option<Callback>) {
        let listening = callback.map(|callback| Listening { callback, heard: FxHashSet::default() });
        let replaced = std::mem::replace(&mut *self.0.lock(), listening);
        drop(replaced);
    }

    /// For a warning from the program's own work.
    pub fn tell(&self, warning: &Diagnostic) {
        self.note(warning).iter().for_each(|(callback, _)| callback(warning));
    }

    /// For a warning from a solver. Each solver has the same ones, which the program hears once.
    pub fn pass_on(&self, warning: &Diagnostic) {
        self.note(warning).iter().filter(|(_, is_new)| *is_new).for_each(|(callback, _)| callback(warning));
    }

    fn note(&self, warning: &Diagnostic) -> Option<(Callback, bool)> {
        let mut guard = self.0.lock();
        let Listening { callback, heard } = guard.as_mut()?;
        if heard.len() == MOST_REMEMBERED {
            heard.clear();
        }
        Some((callback.clone(), heard.insert(warning.to_string())))
    }
}
