//! The unfounded-set check from scratch, for searches that keep no source pointers.

use super::loops::{Link, Loops, Node};
use crate::engine::sat::Lit;

impl Loops {
    /// The literal of the support or the term behind `link`.
    pub fn lit_of(&self, link: &Link) -> Lit {
        let via = link.via as usize;
        if self.weight_body(link.node).is_some() { self.terms[via].lit } else { self.supports[via].lit }
    }

    /// For each node, whether the literals that hold derive it from outside its loops, as a least fixpoint.
    pub fn founded(&self, holds: impl Fn(Lit) -> bool) -> Vec<bool> {
        let mut missing: Vec<u32> = self.supports.iter().map(|support| self.needs(support).len() as u32).collect();
        let mut lacking = vec![0; self.weight_bodies.len()];
        let (mut founded, mut queue) = (vec![false; self.lits.len()], Vec::new());
        for node in (0..self.lits.len() as u32).map(Node) {
            founded[node.index()] = if let Some(body) = self.weight_body(node) {
                let outside = self.terms[body.terms.clone()].iter().filter(|it| it.node.is_none() && holds(it.lit));
                let lack = &mut lacking[self.weight_body_of[node.index()] as usize];
                *lack = body.bound - outside.map(|term| term.weight).sum::<i64>();
                *lack <= 0
            } else {
                self.support_ids(node).any(|id| missing[id] == 0 && holds(self.supports[id].lit))
            };
            queue.extend(founded[node.index()].then_some(node));
        }
        while let Some(need) = queue.pop() {
            for link in self.dependents[need.index()].iter().filter(|link| holds(self.lit_of(link))) {
                let is_founded = if let Some(lack) = lacking.get_mut(self.weight_body_of[link.node.index()] as usize) {
                    *lack -= self.terms[link.via as usize].weight;
                    *lack <= 0
                } else {
                    missing[link.via as usize] -= 1;
                    missing[link.via as usize] == 0
                };
                if is_founded && !std::mem::replace(&mut founded[link.node.index()], true) {
                    queue.push(link.node);
                }
            }
        }
        founded
    }
}
