//! Expands the pools of a tree, with the results in clingo's order.

use super::Unpool;
use super::forest::{Forest, TreeId, Value};
use super::shapes::{Kind, Role, Sort};
use crate::error::Result;
use crate::runtime::{Limits, bytes_of};

/// What takes the place of a value. With none, it has no pools and stays.
type Alternatives<'a> = Option<Vec<Value<'a>>>;

struct Unpooler<'a, 'f, 'l> {
    forest: &'f mut Forest<'a>,
    limits: &'f mut Limits<'l>,
    /// For each tree so far. Its parent takes them away.
    alternatives: Vec<Alternatives<'a>>,
    /// The bytes of all alternatives so far.
    bytes: usize,
}

/// The forest must hold `tree` alone.
pub(super) fn unpool<'a>(
    forest: &mut Forest<'a>,
    tree: Value<'a>,
    which: Unpool,
    limits: &mut Limits,
) -> Result<Vec<Value<'a>>> {
    let is_conditional = forest.is(tree, Kind::ConditionalLiteral);
    if !(which.other || is_conditional && which.conditions) {
        return Ok(vec![tree]);
    }
    // These are expanded by their parents.
    let mut is_deferred = vec![false; forest.ids().count()];
    for id in forest.ids() {
        let (kind, attributes) = forest.get(id);
        for (&value, &(_, sort)) in attributes.iter().zip(kind.attributes()) {
            let deferred = if kind == Kind::Pool { Kind::Pool } else { Kind::ConditionalLiteral };
            if kind == Kind::Pool || is_conjunction(kind, sort) {
                for &item in forest.items(value) {
                    if let Value::Tree(item_id) = item {
                        is_deferred[item_id.0] = forest.is(item, deferred);
                    }
                }
            }
        }
    }
    let mut unpooler = Unpooler { forest, limits, alternatives: Vec::new(), bytes: 0 };
    for (id, is_deferred) in unpooler.forest.ids().zip(is_deferred) {
        unpooler.limits.tick(1)?;
        let which = if Value::Tree(id) == tree { which } else { Unpool::ALL };
        let alternatives = if is_deferred { None } else { unpooler.tree(id, which)? };
        unpooler.alternatives.push(alternatives);
    }
    Ok(unpooler.take(tree).unwrap_or_else(|| vec![tree]))
}

/// In these lists a pool in a condition gives more items, and any other pool more lists.
fn is_conjunction(kind: Kind, sort: Sort) -> bool {
    kind == Kind::Disjunction || matches!(sort, Sort::Trees(Role::BodyLiteral))
}

impl<'a> Unpooler<'a, '_, '_> {
    fn take(&mut self, value: Value<'a>) -> Alternatives<'a> {
        if let Value::Tree(id) = value { self.alternatives.get_mut(id.0)?.take() } else { None }
    }

    /// Accounts for so many more values.
    fn spend(&mut self, values: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(values.saturating_mul(size_of::<Value>()));
        self.limits.hold(self.bytes.saturating_add(self.forest.memory() + bytes_of(&self.alternatives)))?;
        Ok(self.limits.tick(values)?)
    }

    fn tree(&mut self, id: TreeId, which: Unpool) -> Result<Alternatives<'a>> {
        let (kind, attributes) = self.forest.get(id);
        match kind {
            Kind::Pool => return self.pool(id).map(Some),
            Kind::Definition => return Ok(None),
            _ => {}
        }
        let (attributes, mut choices) = (attributes.to_vec(), Vec::new());
        for (index, (&value, &(name, sort))) in attributes.iter().zip(kind.attributes()).enumerate() {
            let is_wanted = if name == "condition" { which.conditions } else { which.other };
            let alternatives = match sort {
                _ if kind == Kind::ConditionalLiteral && !is_wanted => None,
                Sort::Trees(_) if is_conjunction(kind, sort) => self.conjunction(value)?,
                Sort::Trees(_) if name == "elements" => self.elements(value)?,
                Sort::Trees(_) => self.list(value)?,
                _ => self.take(value),
            };
            // The body changes least often.
            let place = if name == "body" { 0 } else { choices.len() };
            alternatives.into_iter().for_each(|alternatives| choices.insert(place, (index, alternatives)));
        }
        if choices.is_empty() {
            return Ok(None);
        }
        let count = choices.iter().fold(1usize, |count, choice| count.saturating_mul(choice.1.len()));
        let (mut attributes, mut trees) = (attributes, Vec::new());
        for mut number in 0..count {
            self.spend(1)?;
            for (index, alternatives) in choices.iter().rev() {
                (attributes[*index], number) = (alternatives[number % alternatives.len()], number / alternatives.len());
            }
            trees.push(self.forest.add(kind, &attributes));
        }
        Ok(Some(trees))
    }

    /// Goes through pools within pools at once, since a long chain of them would be copied at each link.
    fn pool(&mut self, id: TreeId) -> Result<Vec<Value<'a>>> {
        let (mut waiting, mut all) = (vec![Value::Tree(id)], Vec::new());
        while let Some(term) = waiting.pop() {
            match self.forest.tree(term) {
                Some((Kind::Pool, &[_, alternatives])) => waiting.extend(self.forest.items(alternatives).iter().rev()),
                _ => all.extend(self.take(term).unwrap_or_else(|| vec![term])),
            }
        }
        self.spend(all.len()).map(|()| all)
    }

    /// One list with all alternatives of each element.
    fn elements(&mut self, list: Value<'a>) -> Result<Alternatives<'a>> {
        let items = self.with_alternatives(list);
        if items.iter().all(|item| item.1.is_none()) {
            return Ok(None);
        }
        let all = items.into_iter().flat_map(|(item, alternatives)| alternatives.unwrap_or_else(|| vec![item]));
        let list = self.forest.add_list(all);
        self.spend(1).map(|()| Some(vec![list]))
    }

    fn with_alternatives(&mut self, list: Value<'a>) -> Vec<(Value<'a>, Alternatives<'a>)> {
        let items = self.forest.items(list).to_vec();
        items.into_iter().map(|item| (item, self.take(item))).collect()
    }

    fn list(&mut self, list: Value<'a>) -> Result<Alternatives<'a>> {
        let items = self.with_alternatives(list);
        self.combinations(&items)
    }

    fn conjunction(&mut self, list: Value<'a>) -> Result<Alternatives<'a>> {
        let mut items = Vec::new();
        for (item, alternatives) in self.with_alternatives(list) {
            let Some((Kind::ConditionalLiteral, &[place, literal, condition])) = self.forest.tree(item) else {
                items.push((item, alternatives));
                continue;
            };
            let (literals, conditions) = (self.take(literal), self.list(condition)?);
            if literals.is_none() && conditions.is_none() {
                items.push((item, None));
                continue;
            }
            let literals = literals.unwrap_or_else(|| vec![literal]);
            let conditions = conditions.unwrap_or_else(|| vec![condition]);
            if conditions.is_empty() {
                items.push((Value::None, Some(vec![Value::None])));
            }
            for condition in conditions {
                self.spend(literals.len())?;
                let conditional = |&literal| self.forest.add(Kind::ConditionalLiteral, &[place, literal, condition]);
                items.push((item, Some(literals.iter().map(conditional).collect())));
            }
        }
        self.combinations(&items)
    }

    /// A list for each way to choose among the items' alternatives. An item that is `Value::None` is left out.
    fn combinations(&mut self, items: &[(Value<'a>, Alternatives<'a>)]) -> Result<Alternatives<'a>> {
        let choices = || items.iter().filter_map(|item| item.1.as_deref());
        if choices().next().is_none() {
            return Ok(None);
        }
        if choices().any(<[_]>::is_empty) {
            return Ok(Some(Vec::new()));
        }
        let first =
            |item: &(Value<'a>, Alternatives<'a>)| item.1.as_ref().map_or(item.0, |alternatives| alternatives[0]);
        let mut lists = vec![Vec::from_iter(items.iter().map(first))];
        for (index, (_, alternatives)) in items.iter().enumerate() {
            let others = alternatives.as_ref().map_or(&[][..], |alternatives| &alternatives[1..]);
            for earlier in 0..if others.is_empty() { 0 } else { lists.len() } {
                for &other in others {
                    self.spend(2 * items.len())?;
                    let mut list = lists[earlier].clone();
                    list[index] = other;
                    lists.push(list);
                }
            }
        }
        let add = |list: Vec<_>| self.forest.add_list(list.into_iter().filter(|&item| item != Value::None));
        Ok(Some(lists.into_iter().map(add).collect()))
    }
}
