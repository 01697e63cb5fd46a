//! Reads the tree of a search.

use super::float::Float;
use crate::verify::{Checked, Fault, ensure};

pub struct Node<'a> {
    /// Only `p` and `n`.
    pub steps: &'a str,
    pub end: End,
}

#[derive(Clone, Copy)]
pub enum End {
    /// What is left holds no solution but this one, counted from 1.
    Leaf(Option<usize>),
    /// The part below `at`, which is finite, is the next node, and the part above is the node `upper`.
    Split {
        variable: usize,
        at: Float,
        upper: usize,
    },
}

/// The nodes of a whole tree, for so many unknowns. No text stands for `.`.
pub fn parse(lines: &[String], unknowns: usize) -> Checked<Vec<Node<'_>>> {
    let words = lines.iter().flat_map(|line| line.split(' '));
    let (mut nodes, mut is_whole) = (Vec::<Node>::new(), false);
    // The splits whose upper parts have not begun.
    let mut waiting = Vec::new();
    for word in words.chain(lines.is_empty().then_some(".")) {
        ensure(!is_whole, "a tree goes on after its last leaf")?;
        let malformed =
            || Fault::Unreadable(format!("node {} of a tree is malformed", nodes.len() + 1));
        let node = node(word, unknowns).ok_or_else(malformed)?;
        let next = nodes.len() + 1;
        if let End::Split { .. } = node.end {
            waiting.push(nodes.len());
        } else if let Some(End::Split { upper, .. }) = waiting.pop().map(|k| &mut nodes[k].end) {
            *upper = next;
        } else {
            is_whole = true;
        }
        nodes.push(node);
    }
    ensure(is_whole, "a tree leaves a part out").map(|()| nodes)
}

fn node(word: &str, unknowns: usize) -> Option<Node<'_>> {
    let (steps, rest) = word.split_at(word.find(|c| c != 'p' && c != 'n')?);
    let end = match rest.split_at_checked(1)? {
        (".", "") => End::Leaf(None),
        ("=", number) => End::Leaf(Some(number.parse().ok()?)),
        ("/", split) => {
            let (variable, at) = split.split_once(',')?;
            let (mantissa, exponent) = at.split_once(',')?;
            let (mantissa, exponent) =
                (mantissa.parse::<i64>().ok()?, exponent.parse::<i16>().ok()?);
            End::Split {
                variable: (variable.parse::<usize>().ok()?.checked_sub(1))
                    .filter(|&k| k < unknowns)?,
                at: Float::new(mantissa.into(), exponent.into()),
                upper: 0,
            }
        }
        _ => return None,
    };
    Some(Node { steps, end })
}
