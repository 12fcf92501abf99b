//! Rewrites acyclicity edges as normal rules, keeping the stable models one to one.
//!
//! A graph has no cycle exactly when all its nodes are well-founded: each edge into the node is absent, or comes
//! from a well-founded node. Positive recursion says just that.

use std::borrow::Cow;

use super::{GroundProgram, Origin, Rule};
use crate::error::Result;
use crate::runtime::Limits;

/// The program without edges. Its atoms and rules keep their numbers.
pub(crate) fn eliminate<'a>(program: &'a GroundProgram, limits: &mut Limits) -> Result<Cow<'a, GroundProgram>> {
    let Some(highest_node) = program.edges.iter().map(|edge| edge.from.max(edge.to)).max() else {
        return Ok(Cow::Borrowed(program));
    };
    let mut rewritten = program.clone();
    rewritten.edges.clear();
    rewritten.set_origin(Origin::default());
    let founded = (0..=highest_node).map(|_| rewritten.new_atom()).collect::<Result<Vec<_>>>()?;
    let mut harmless_edges = vec![Vec::new(); founded.len()];
    for edge in &program.edges {
        limits.tick(4)?;
        let harmless = rewritten.new_atom()?;
        rewritten.add(Rule::new(&[harmless], &[!edge.condition]).auxiliary())?;
        rewritten.add(Rule::new(&[harmless], &[founded[edge.from as usize].positive()]).auxiliary())?;
        harmless_edges[edge.to as usize].push(harmless.positive());
    }
    for (&node, body) in founded.iter().zip(&harmless_edges) {
        rewritten.add(Rule::new(&[node], body).auxiliary())?;
        rewritten.add(Rule::new(&[], &[node.negative()]).auxiliary())?;
    }
    Ok(Cow::Owned(rewritten))
}
