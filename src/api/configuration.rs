//! The options of one solver or program, with the text from which each was set, and the limits that they make.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::error::Result;
use crate::grounder::Settings;
use crate::options::{Contradiction, EnumMode, OptMode, OptionInfo, Options, ProjectOn, option_table};

/// Parsing them anew for each program and solver would show in the time of a small one.
static DEFAULTS: LazyLock<Options> = LazyLock::new(Options::default);

#[derive(Clone)]
pub(super) struct Configuration {
    pub options: Options,
    texts: Vec<(String, String)>,
    has_query: bool,
}

impl Default for Configuration {
    fn default() -> Self {
        Self { options: DEFAULTS.clone(), texts: Vec::new(), has_query: false }
    }
}

impl Configuration {
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.options.set(key, value)?;
        self.texts.retain(|text| text.0 != key);
        self.texts.push((key.into(), value.trim().into()));
        self.follow_query(self.has_query);
        Ok(())
    }

    /// Sets the options that the host has not. ASP-Core-2 answers a query by all stable models, optimal or not.
    pub fn follow_query(&mut self, has_query: bool) {
        if !std::mem::replace(&mut self.has_query, has_query) && !has_query {
            return;
        }
        let (options, is_unset) = (&mut self.options, |key: &str| self.texts.iter().all(|text| text.0 != key));
        let answers = has_query && !(options.repair || options.sample || options.extra_models);
        if is_unset("enum_mode") {
            options.enum_mode = if answers { EnumMode::Cautious } else { DEFAULTS.enum_mode };
        }
        if is_unset("opt_mode") {
            options.opt_mode = if answers { OptMode::Ignore } else { DEFAULTS.opt_mode };
        }
        if is_unset("project_on") {
            options.project_on = if answers { ProjectOn::Show } else { DEFAULTS.project_on };
        }
    }

    /// A word comes back as the table spells it, and a number as it was set.
    pub fn get(&self, key: &str) -> Result<String> {
        static TABLE: LazyLock<Vec<OptionInfo>> = LazyLock::new(option_table);
        let Some(option) = TABLE.iter().find(|option| option.key == key) else {
            // Setting it fails with the error that names the nearest key.
            return Options::default().set(key, "").map(|()| String::new());
        };
        let text = self.texts.iter().find(|text| text.0 == key).map_or(option.default, |text| &text.1);
        let means_the_same = |word: &&str| {
            let mut options = self.options.clone();
            options.set(key, word).is_ok() && options == self.options
        };
        Ok(option.range.split('|').find(means_the_same).unwrap_or(text).into())
    }

    /// When the time is up for a call that starts at `start`, after earlier ones have used `spent`.
    pub fn deadline(&self, start: Instant, spent: Duration) -> Option<Instant> {
        self.options.time_limit.map(|seconds| start + Duration::from_secs_f64(seconds).saturating_sub(spent))
    }

    /// The bytes that are left beside `held`.
    pub fn memory_left(&self, held: impl FnOnce() -> usize) -> Option<usize> {
        self.most_bytes().map(|most| most.saturating_sub(held()))
    }

    pub fn most_bytes(&self) -> Option<usize> {
        self.options.memory_limit.map(|mib| usize::try_from(mib << 20).unwrap_or(usize::MAX))
    }

    pub fn grounding(&self, faithful: bool, traced: bool) -> Settings {
        let contradiction_implies_all = self.options.contradiction == Contradiction::AllLiterals;
        Settings { faithful: faithful || traced, traced, drops_rules: traced, contradiction_implies_all }
    }
}
