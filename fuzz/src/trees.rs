//! What must hold for the trees of any text: they print as a text that prints the same again, they have the text's
//! models, and no damage to them makes a panic.

use myrmex::{Dialect, Error, ErrorKind, Node, OwnedTerm, Program, Unpool, print_tree};

use crate::{examine, is_stop, limited, models};

pub fn exercise(bytes: &[u8]) {
    let mut program = limited(Program::new());
    let added = program.add_named_text("input", bytes);
    let trees = match parsed(bytes) {
        Ok(trees) => trees,
        Err(error) => return assert!(added.is_err() || is_stop(&error), "only its trees are refused: {error}"),
    };
    let text = printed(&trees);
    match parsed(text.as_bytes()) {
        Ok(again) => assert_eq!(printed(&again[1..]), text),
        Err(error) => assert!(is_stop(&error), "{error}\n{text}"),
    }

    let (mut nodes, mut copy) = (Vec::from_iter(trees.iter().flat_map(OwnedTerm::nodes)), limited(Program::new()));
    match (added, copy.add_trees(&nodes)) {
        (Ok(()), Ok(())) => {
            let both = models(&program, "enum").zip(models(&copy, "enum"));
            both.inspect(|(expected, found)| assert_eq!(found, expected, "{text}"));
        }
        (Err(_), Err(_)) => {}
        // A tree has no priority of more than 32 bits.
        (Ok(()), Err(error)) if error.kind() == ErrorKind::Argument && text.contains("#theory") => {}
        (Err(error), _) | (_, Err(error)) => assert!(is_stop(&error), "{error}\n{text}"),
    }

    let hash = bytes.iter().fold(0usize, |hash, &byte| hash.wrapping_mul(31) ^ usize::from(byte));
    let places = [hash % nodes.len(), hash / nodes.len() % nodes.len()];
    nodes.swap(places[0], places[1]);
    copy.add_trees(&nodes).err().inspect(examine);
    let last = &nodes[nodes.len() - trees[trees.len() - 1].nodes().count()..];
    copy.unpool(last, Unpool::ALL, |tree| Ok(print_tree(tree, Dialect::Clingo).map(drop)?)).err().inspect(examine);
}

fn parsed(text: &[u8]) -> Result<Vec<OwnedTerm>, Error> {
    let mut trees = Vec::new();
    let keep = |tree: &[Node]| Ok(OwnedTerm::from_nodes(tree).map(|tree| trees.push(tree))?);
    limited(Program::new()).parse_text("input", text, Dialect::Myrmex, keep).inspect_err(examine)?;
    Ok(trees)
}

fn printed(trees: &[OwnedTerm]) -> String {
    trees.iter().map(|tree| print_tree(&Vec::from_iter(tree.nodes()), Dialect::Myrmex).unwrap() + "\n").collect()
}
