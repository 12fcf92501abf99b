//! The values of a model's integer variables.

use super::arguments::{Kept, Out, OutArray};
use super::model::{myrmex_model, with_model};
use super::nodes::{myrmex_node, read_nodes};
use super::status::myrmex_status;
use crate::{Model, Node};

/// The integer variables that the model shows, in the order of terms, each as a pair `(Name,Value)`. `*count` is the
/// number of nodes. Consequences have none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_assignment(
    model: *const myrmex_model,
    nodes: *mut *const myrmex_node,
    count: *mut usize,
) -> myrmex_status {
    with_model(model, |object| {
        let pairs = object.assignment.get_or_try_init(|| pairs(&object.model).map(Box::new))?;
        OutArray::new(nodes, "nodes", count)?.set(&pairs.value)
    })
}

fn pairs(model: &Model) -> crate::Result<Kept<Vec<myrmex_node>>> {
    let pair = [Node::function("", 2)];
    super::model::kept_nodes(
        model.assignment().flat_map(|(name, value)| pair.into_iter().chain(name.nodes()).chain([Node::Integer(value)])),
    )
}

/// The value of the integer variable with this name, shown or not. `*found` is false, and `*value` 0, if the program
/// lacks the variable, or if it has only `&diff` atoms and none that applies in this model speaks of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_value(
    model: *const myrmex_model,
    name: *const myrmex_node,
    node_count: usize,
    found: *mut bool,
    value: *mut i64,
) -> myrmex_status {
    with_model(model, |object| {
        let (found, value) = (Out::new(found, "found")?, Out::new(value, "value")?);
        let result = object.model.value(&read_nodes(name, node_count)?)?;
        found.set(result.is_some()).and(value.set(result.unwrap_or(0)))
    })
}
