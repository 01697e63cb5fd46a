//! Whether a certificate's system is the one that its reader has in mind.

use super::equations::Equations;
use super::polynomial::{Polynomial, expand};
use super::{Checked, Fault, Place, Verification, ensure};
use crate::budget::Budget;
use polycert_adapters::{Conditions, System};
use std::collections::HashSet;

impl Verification {
    /// This, if it is invalid or about `system`; and else a failure that calls the system `name`.
    #[doc(hidden)]
    pub fn about(self, system: &System, name: &str, steps: u64) -> Self {
        match self.is_valid().then(|| check(&self, system, steps)) {
            Some(Err(why)) => Self {
                failure: Some(format!(
                    "the certificate is not shown to be about {name}: {why}"
                )),
                ..Self::default()
            },
            _ => self,
        }
    }
}

/// Passes if the two have the same variables and the same equations, each in any order. Equations
/// that cannot be multiplied out exactly must be written alike. The conditions must mean the same in both.
fn check(certified: &Verification, other: &System, steps: u64) -> Result<(), String> {
    compare(certified, other, &Budget::new("", steps, &())).map_err(|fault| match fault {
        Fault::False(cause) | Fault::Unreadable(cause) => cause,
        Fault::Stopped => "the work budget ran out while comparing them: raise --budget".into(),
    })
}

fn compare(certified: &Verification, other: &System, budget: &Budget) -> Checked {
    let own = Equations::parse_for(&certified.system, &certified.conditions)?.system;
    ensure(
        !other.groups().iter().any(|group| group.projective),
        "it is projective, and a certificate is about one affine chart; give it with that chart's equation",
    )?;
    let other = other.with_variables(own.variables());
    let mut other = other.map_err(|error| Fault::new(error.to_string()))?;
    // The certificate's conditions are compared below, by what they mean in each system.
    let spelt = |texts: &[String]| Conditions::quoted(texts, &other);
    let stated: HashSet<_> = spelt(&certified.conditions).into_iter().collect();
    for text in spelt(other.conditions()) {
        ensure(
            stated.contains(&text),
            format_args!("its condition `{text}` is not in the certificate"),
        )?;
    }
    other.take_conditions();
    let (count, wanted) = (other.equations().len(), own.equations().len());
    ensure(
        count == wanted,
        format_args!("the numbers of equations differ: {count}, and {wanted} in the certificate"),
    )?;
    compare_equations(&own, &other, budget)?;
    let expressions = |system| {
        let conditions = Conditions::parse(&certified.conditions, system);
        conditions
            .map(|conditions| conditions.expressions)
            .map_err(|error| {
                Fault::new(format!(
                    "its conditions cannot be read there: {}",
                    error.cause()
                ))
            })
    };
    let (ours, theirs) = (expressions(&own)?, expressions(&other)?);
    if written(&ours)? == written(&theirs)? {
        return Ok(());
    }
    const DIFFER: &str = "a name in its conditions is not shown to have the same value there";
    let expanded = |system| expand(system, budget).at(DIFFER);
    for (ours, theirs) in expanded(&ours)?.into_iter().zip(expanded(&theirs)?) {
        ensure(
            ours.plus(theirs.negated(budget)?, budget)?.is_zero(),
            DIFFER,
        )?;
    }
    Ok(())
}

fn compare_equations(own: &System, other: &System, budget: &Budget) -> Checked {
    if written(own)? == written(other)? {
        return Ok(());
    }
    let expanded = |system| {
        expand(system, budget).map_err(|fault| match fault {
            Fault::False(_) => {
                Fault::new("they are written differently, and cannot be multiplied out exactly")
            }
            fault => fault,
        })
    };
    let mut unmatched = expanded(own)?;
    for (number, equation) in (1..).zip(expanded(other)?) {
        let found = position(&unmatched, &equation.negated(budget)?, budget)?;
        let absent = || Fault::new(format!("its equation {number} is not in the certificate"));
        unmatched.remove(found.ok_or_else(absent)?);
    }
    Ok(())
}

/// The plain text, without the groups, which do not change the solutions.
fn written(system: &System) -> Checked<Vec<String>> {
    let text = system.to_plain(&[]);
    let text = text.map_err(|error| Fault::new(error.to_string()))?;
    let lines = text.lines().filter(|line| !line.starts_with("group:"));
    Ok(lines.map(String::from).collect())
}

/// The first of `list` that cancels `negated`.
fn position(list: &[Polynomial], negated: &Polynomial, budget: &Budget) -> Checked<Option<usize>> {
    for (index, polynomial) in list.iter().enumerate() {
        if polynomial.clone().plus(negated.clone(), budget)?.is_zero() {
            return Ok(Some(index));
        }
    }
    Ok(None)
}
