//! The values of Julia source, and the symbols in them.

use super::numbers::Number;
use crate::script::{Draft, Rounding};
use crate::syntax::Fault;
use crate::{Builder, NodeId};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Value {
    Number(Number),
    Expression(NodeId, Rounding),
    Array(Rc<Array>),
    /// A system goes on sharing the arrays that it was made from.
    System(Rc<Draft>, Rc<[Storage]>),
}

/// An array or a tuple.
pub(super) struct Array {
    /// The first index runs fastest.
    pub(super) items: Vec<Value>,
    /// The length in each dimension. A tuple has none.
    pub(super) shape: Vec<usize>,
    /// Its own, and that of each array in it.
    pub(super) storage: Vec<Storage>,
}

/// The memory of an array, which several names may share. It tells where it may have been changed.
pub(super) type Storage = Rc<OnceCell<Rc<Fault>>>;

impl Value {
    pub(super) fn array(items: Vec<Self>, shape: Vec<usize>) -> Self {
        let inner = items.iter().flat_map(Self::storage).cloned();
        let storage = inner.chain([Storage::default()]).collect();
        Self::Array(Rc::new(Array {
            items,
            shape,
            storage,
        }))
    }

    pub(super) fn storage(&self) -> &[Storage] {
        match self {
            Self::Number(_) | Self::Expression(..) => &[],
            Self::Array(array) => &array.storage,
            Self::System(_, storage) => storage,
        }
    }

    pub(super) fn is_scalar(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Expression(..))
    }

    /// The items of an array, or else the value alone.
    pub(super) fn items(&self) -> &[Self] {
        match self {
            Self::Array(array) => &array.items,
            _ => std::slice::from_ref(self),
        }
    }
}

/// The symbols that were declared. Each is a parameter of the program until a system is chosen.
#[derive(Default)]
pub(super) struct Symbols {
    /// Those of `@var`, for which one name is one symbol.
    named: HashMap<String, NodeId>,
    /// Whether each is one of `@polyvar`.
    pub(super) is_polyvar: Vec<bool>,
    /// Whether an expression became a number, as `0*z` and `z^0` do.
    pub(super) has_dropped: bool,
}

impl Symbols {
    pub(super) fn declare(
        &mut self,
        name: &str,
        is_polyvar: bool,
        builder: &mut Builder,
    ) -> NodeId {
        if let Some(&known) = self.named.get(name).filter(|_| !is_polyvar) {
            return known;
        }
        let node = builder.parameter(name);
        self.is_polyvar.push(is_polyvar);
        if !is_polyvar {
            self.named.insert(name.to_owned(), node);
        }
        node
    }

    /// Sorts symbols as the package does. Those of `@polyvar` keep their order of declaration.
    pub(super) fn sort(&self, symbols: &mut [usize], names: &[String]) {
        symbols.sort_by_cached_key(|&at| match self.is_polyvar[at] {
            true => ("", vec![at]),
            false => sort_key(&names[at]),
        });
    }
}

/// The name of an element of `@var y[…]`, such as `y₁₋₂`.
pub(super) fn element_name(base: &str, labels: &[usize]) -> String {
    let subscript = |digit: u8| char::from_u32('₀' as u32 + u32::from(digit - b'0'));
    let spell = |label: &usize| label.to_string().bytes().filter_map(subscript).collect();
    base.to_owned() + &labels.iter().map(spell).collect::<Vec<String>>().join("₋")
}

/// The text before the first subscript, then the indices from last to first.
fn sort_key(name: &str) -> (&str, Vec<usize>) {
    let digit = |c: char| ('₀'..='₉').contains(&c).then(|| c as usize - '₀' as usize);
    let (base, indices) = name.split_at(name.find(|c| digit(c).is_some()).unwrap_or(name.len()));
    let number = |text: &str| {
        text.chars()
            .filter_map(digit)
            .fold(0usize, |n, d| n.saturating_mul(10).saturating_add(d))
    };
    (
        base,
        indices.split_terminator('₋').rev().map(number).collect(),
    )
}
