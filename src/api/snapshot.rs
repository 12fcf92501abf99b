//! A program at one moment, with its groundings. Copies and solvers share it until one of them is changed.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::Literal;
use super::predicates::Predicates;
use super::shown::Shown;
use super::spares::Spares;
use crate::engine::Prepared;
use crate::error::{Diagnostic, Result};
use crate::ground::format::RuleNames;
use crate::ground::{Atom, ExternalValue, GroundProgram, Lit};
use crate::grounder::{Functions, Grounding, GroundingOptions, Record, Settings, Source, Sources, Warn};
use crate::runtime::{Limits, SharedOnce};
use crate::statistics::Statistics;
use crate::symbol::{Symbol, SymbolTable};

/// What a program has outside of its groups, or what one group has.
#[derive(Clone, Default)]
pub(super) struct Content {
    pub source: Source,
    /// The backend atoms of the host's literals that a statement has used, by the numbers of those.
    pub atoms: FxHashMap<u32, Atom>,
    /// The literals of the assumptions that the host has added.
    pub assumed: Vec<Literal>,
}

/// No two groups of a program ever have the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GroupId(u64);

#[derive(Clone)]
struct Group {
    id: GroupId,
    tag: Arc<str>,
    content: Arc<Content>,
}

#[derive(Default)]
pub(super) struct Snapshot {
    pub content: Arc<Content>,
    /// In the order of their making.
    groups: Vec<Group>,
    groups_made: u64,
    /// A program may have thousands of groups, and each new solver asks whether one has a query.
    groups_with_query: Vec<GroupId>,
    options: GroundingOptions,
    /// One for each value of [`Settings`], the simplified one first.
    groundings: [SharedOnce<Arc<Ground>>; 8],
    /// If that one has deferred atoms: the same with those expanded.
    expanded: SharedOnce<Arc<Ground>>,
    /// Until the simplified one is there: the simplified grounding of the program as it was last, to go on from.
    earlier: Mutex<Option<Arc<Grounding>>>,
    spares: Mutex<Spares>,
    calls: Record,
    /// That of the last grounding that has failed or was stopped.
    pub unfinished_profile: Mutex<Statistics>,
}

impl Clone for Snapshot {
    /// Only a snapshot that is about to change is cloned, so the groundings stay behind and the spares go along.
    fn clone(&self) -> Self {
        let (content, groups, earlier) = (self.content.clone(), self.groups.clone(), Mutex::new(self.latest()));
        let (groundings, expanded, calls, unfinished_profile) = Default::default();
        let (groups_made, groups_with_query) = (self.groups_made, self.groups_with_query.clone());
        let options = self.options.clone();
        Self {
            content,
            groups,
            groups_made,
            groups_with_query,
            options,
            groundings,
            expanded,
            earlier,
            spares: Mutex::new(std::mem::take(&mut self.spares.lock())),
            calls,
            unfinished_profile,
        }
    }
}

impl Snapshot {
    /// One without statements, for which this grounding is of every kind.
    pub fn of_ground(ground: &Arc<Ground>) -> Arc<Self> {
        Arc::new(Self { groundings: std::array::from_fn(|_| SharedOnce::of(ground.clone())), ..Self::default() })
    }

    fn latest(&self) -> Option<Arc<Grounding>> {
        let earlier = self.earlier.lock();
        self.groundings[0].get().map(|ground| ground.grounding.clone()).or_else(|| earlier.clone())
    }

    fn change(self: &mut Arc<Self>) -> &mut Self {
        let snapshot = Arc::make_mut(self);
        if let Some(ground) = snapshot.groundings[0].get() {
            *snapshot.earlier.get_mut() = Some(ground.grounding.clone());
        }
        (snapshot.groundings, snapshot.expanded, snapshot.calls, snapshot.unfinished_profile) = Default::default();
        snapshot
    }

    fn place_of(&self, group: GroupId) -> Option<usize> {
        self.groups.binary_search_by_key(&group, |group| group.id).ok()
    }

    /// The content of a group, or the program's own.
    pub fn content_of(&self, group: Option<GroupId>) -> &Content {
        group.and_then(|group| self.place_of(group)).map_or(&self.content, |place| &self.groups[place].content)
    }

    pub fn edit(self: &mut Arc<Self>, group: Option<GroupId>) -> &mut Content {
        let snapshot = self.change();
        match group.and_then(|group| snapshot.place_of(group)) {
            Some(place) => Arc::make_mut(&mut snapshot.groups[place].content),
            None => snapshot.spares.get_mut().make_mut(&mut snapshot.content),
        }
    }

    pub fn go_back_to(self: &mut Arc<Self>, content: Arc<Content>) {
        let snapshot = self.change();
        let step = snapshot.earlier.get_mut().take().and_then(|earlier| earlier.held_step());
        *snapshot.earlier.get_mut() = step.filter(|step| step.has_symbols_of(&content.source));
        (snapshot.content, *snapshot.spares.get_mut()) = (content, Spares::default());
    }

    /// If `known` is its simplified grounding, lets that and all that continue it count as continuations of `origin`.
    #[cfg(feature = "cli")]
    pub fn descend_from(self: &mut Arc<Self>, known: &std::sync::Weak<Grounding>, origin: &Arc<Grounding>) -> bool {
        let latest = self.change().earlier.get_mut().as_mut().filter(|latest| Arc::as_ptr(latest) == known.as_ptr());
        latest.map(|latest| Arc::make_mut(latest).descend_from(origin)).is_some()
    }

    pub fn set_options(self: &mut Arc<Self>, options: GroundingOptions) {
        let snapshot = self.change();
        (snapshot.options, *snapshot.earlier.get_mut(), snapshot.spares.get_mut().grounding) = (options, None, None);
    }

    pub fn constant(&self, name: &str, functions: &Functions) -> Result<Option<String>> {
        self.content.source.constant(name, (functions, &self.calls))
    }

    /// Makes sure that the host's functions are asked again, but for what steps have grounded.
    pub fn forget_calls(self: &mut Arc<Self>) {
        let earlier = self.change().earlier.get_mut();
        if let Some(outdated) = earlier.take_if(|earlier| earlier.has_open_calls()) {
            *earlier = outdated.held_step();
        }
    }

    pub fn find_group(&self, tag: &str) -> Option<GroupId> {
        self.groups.iter().rfind(|group| *group.tag == *tag).map(|group| group.id)
    }

    pub fn add_group(self: &mut Arc<Self>, tag: &str) -> GroupId {
        let snapshot = self.change();
        snapshot.groups_made += 1;
        let id = GroupId(snapshot.groups_made);
        snapshot.groups.push(Group { id, tag: tag.into(), content: Arc::default() });
        id
    }

    pub fn remove_group(self: &mut Arc<Self>, group: GroupId) {
        let snapshot = self.change();
        snapshot.groups.retain(|other| other.id != group);
        snapshot.groups_with_query.retain(|&other| other != group);
    }

    /// Follows each addition of text to a group.
    pub fn note_query(self: &mut Arc<Self>, group: GroupId) {
        if self.content_of(Some(group)).source.has_query && !self.groups_with_query.contains(&group) {
            self.change().groups_with_query.push(group);
        }
    }

    pub fn is_expanded(&self) -> bool {
        self.expanded.get().is_some()
    }

    pub fn has_query(&self) -> bool {
        self.content.source.has_query || !self.groups_with_query.is_empty()
    }

    /// The program's own, and those of its groups.
    pub fn contents(&self) -> impl Iterator<Item = &Content> {
        std::iter::once(&*self.content).chain(self.groups.iter().map(|group| &*group.content))
    }

    pub fn all_sources(&self) -> impl Iterator<Item = &Source> {
        self.contents().map(|content| &content.source)
    }

    pub fn memory(&self) -> usize {
        self.all_sources().map(Source::memory).sum()
    }

    /// The bytes that the snapshot and one of its groundings hold together.
    pub fn memory_with(&self, ground: &Ground) -> usize {
        let backend = self.content.source.backend.program();
        let shared = if Arc::ptr_eq(backend, ground.program()) { backend.memory() } else { 0 };
        self.memory() + ground.grounding.memory() - shared
    }

    /// The bytes of the snapshot with all its groundings, and with what has been derived from them.
    pub fn total_memory(&self) -> usize {
        let of_ground = |ground: &Arc<Ground>| {
            let names = ground.names.get().map_or(0, |names| names.0.memory());
            ground.grounding.memory() + ground.prepared.memory() + names
        };
        let earlier = self.earlier.lock().as_ref().map_or(0, |earlier| earlier.memory());
        let grounds = self.groundings.iter().chain([&self.expanded]);
        self.memory()
            + earlier
            + self.spares.lock().memory()
            + grounds.filter_map(SharedOnce::get).map(of_ground).sum::<usize>()
    }

    pub fn sources<'a>(&'a self, functions: &'a Functions) -> Sources<'a> {
        let groups = self.groups.iter().map(|group| (group.id.0, &group.content.source)).collect();
        Sources {
            main: &self.content.source,
            groups,
            functions,
            calls: &self.calls,
            options: &self.options,
            unfinished_profile: &self.unfinished_profile,
            is_stepping: false,
        }
    }

    /// Grounds the step that was just recorded. The groups wait until somebody needs them.
    pub fn take_step(&self, functions: &Functions, limits: &mut Limits, warn: Warn) -> Result<()> {
        let sources = Sources { groups: Vec::new(), is_stepping: true, ..self.sources(functions) };
        // If nobody else has the earlier grounding, it grows in place, and is lost with a step that fails.
        let earlier = self.earlier.lock().take();
        let (shared, step) = (earlier.as_ref().map(Arc::downgrade), earlier.as_ref().and_then(Grounding::held_step));
        let mut spare = self.spares.lock().grounding.take();
        let own = match earlier {
            Some(held) if Arc::strong_count(&held) > 1 => {
                let equal = spare.replace(held.clone()).map(|spare| sources.caught_up(spare, &held, limits));
                equal.transpose().map(|equal| equal.flatten().or(Some(held)))
            }
            own => Ok(own),
        };
        let stepped = own.and_then(|own| sources.revise(own, limits, &mut each_once(warn)));
        self.spares.lock().grounding = spare.take_if(|spare| stepped.as_ref().is_ok_and(|it| spare.is_spare_for(it)));
        *self.earlier.lock() = stepped.as_ref().ok().cloned().or_else(|| shared?.upgrade()).or(step);
        stepped.map(drop)
    }

    /// Grounds on first need. Every caller gets the warnings, whoever did the work.
    pub fn ground(
        &self,
        settings: Settings,
        functions: &Functions,
        limits: &mut Limits,
        warn: Warn,
    ) -> Result<Arc<Ground>> {
        let ground = self.ground_deferring(settings, functions, limits, warn)?;
        if !ground.grounding.has_deferred() {
            return Ok(ground);
        }
        let expand = |limits: &mut Limits| self.sources(functions).expanded(&ground.grounding, limits);
        self.expanded.get_or_compute(limits, |limits| Ok(Arc::new(Ground::new(expand(limits)?.into())))).cloned()
    }

    /// Likewise, but it may have deferred atoms, unless a host could know the numbers that those have once expanded.
    pub fn ground_deferring(
        &self,
        settings: Settings,
        functions: &Functions,
        limits: &mut Limits,
        warn: Warn,
    ) -> Result<Arc<Ground>> {
        let slot = (usize::from(settings.faithful) + usize::from(settings.traced) + usize::from(settings.drops_rules))
            * 2
            + usize::from(settings.contradiction_implies_all);
        let mut warn = each_once(warn);
        let ground = self.groundings[slot].get_or_compute(limits, |limits| {
            let (sources, earlier) = (self.sources(functions), self.earlier.lock().clone());
            Ok(Arc::new(Ground::new(match slot {
                0 => sources.revise(earlier, limits, &mut warn)?,
                _ => Arc::new(sources.ground(settings, limits, &mut warn)?),
            })))
        })?;
        self.earlier.lock().take_if(|_| slot == 0);
        if settings.traced {
            // Whoever asks for that grounding will name its atoms, where no limits apply.
            ground.names_within(limits)?;
        }
        ground.grounding.warnings().iter().cloned().for_each(warn);
        Ok(self.expanded.get().filter(|_| slot == 0).unwrap_or(ground).clone())
    }
}

fn each_once(warn: Warn<'_>) -> impl FnMut(Diagnostic) {
    let mut told = Vec::new();
    move |warning| {
        if !told.contains(&warning) {
            told.push(warning.clone());
            warn(warning);
        }
    }
}

/// A grounding with all that is derived from it on demand.
pub(super) struct Ground {
    pub grounding: Arc<Grounding>,
    pub prepared: Arc<Prepared>,
    pub shown: Shown,
    pub predicates: Predicates,
    names: OnceCell<(SymbolTable, RuleNames)>,
    externals: OnceCell<Vec<(Atom, ExternalValue)>>,
}

impl Ground {
    pub fn new(grounding: Arc<Grounding>) -> Self {
        let (shown, predicates, names, externals) = Default::default();
        Self {
            prepared: Arc::new(Prepared::new(grounding.program.clone())),
            grounding,
            shown,
            predicates,
            names,
            externals,
        }
    }

    /// It stands for the grounding that a waiting engine knows, so that the real one can grow in place.
    pub fn placeholder() -> Arc<Self> {
        Arc::new(Self::new(Arc::new(Grounding::for_parts(&Source::default()))))
    }

    pub fn program(&self) -> &Arc<GroundProgram> {
        self.prepared.program()
    }

    /// The literal's atom with the program's value, if it is external.
    pub fn external(&self, lit: Lit) -> Option<(Atom, ExternalValue)> {
        let externals = self.externals.get_or_init(|| self.program().open_externals());
        let atom = self.grounding.input_of(lit.atom());
        externals.binary_search_by_key(&atom, |external| external.0).ok().map(|place| externals[place])
    }

    pub fn is_released(&self, lit: Lit) -> bool {
        self.program().externals.get(&lit.atom()) == Some(&ExternalValue::Release)
    }

    /// Every named atom with its literal, and the table that holds the names.
    pub fn named_atoms(&self, limits: &mut Limits) -> Result<(SymbolTable, Vec<(Symbol, Lit)>)> {
        limits.hold_more(self.grounding.symbols.memory())?;
        let (mut symbols, mut named) = (self.grounding.symbols.clone(), Vec::new());
        self.grounding.for_each_atom(&mut symbols, limits, &mut |name, lit| named.push((name, lit)))?;
        Ok((symbols, named))
    }

    /// What the atoms are called, and the table that holds those names.
    pub fn names_within(&self, limits: &mut Limits) -> Result<&(SymbolTable, RuleNames)> {
        if let Some(names) = self.names.get() {
            return Ok(names);
        }
        // A poll callback may ask for them too, so the cell is not locked meanwhile.
        let (symbols, named) = self.named_atoms(limits)?;
        let names = RuleNames::new(self.program(), &symbols, &named);
        Ok(self.names.get_or_init(|| (symbols, names)))
    }

    /// Likewise, where no limits apply.
    pub fn names(&self) -> &(SymbolTable, RuleNames) {
        self.names_within(&mut Limits::default()).expect("the names of a grounding fit in memory")
    }
}
