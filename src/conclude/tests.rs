use super::*;
use crate::answer::Nature;

fn solution(is_in_torus: bool, multiplicity: usize) -> RootKind {
    RootKind {
        nature: Some(Nature::default()),
        multiplicity,
        is_in_torus,
        is_of_g: true,
        origin: Origin::Listed,
    }
}

/// Two simple solutions in the torus, a double one off it, and a root of g that is none.
fn facts(bounds: &[(Counted, Scope, usize)]) -> Facts {
    let mut known = Tally::default();
    known.add(solution(true, 1), 2);
    known.add(solution(false, 2), 1);
    let rejected = RootKind {
        nature: None,
        ..solution(true, 1)
    };
    known.add(rejected, 1);
    let bound = |&(of, scope, count)| UpperBound {
        of,
        scope,
        count,
        source: Source::Degree,
    };
    Facts {
        known,
        nonsingular: true,
        assumptions_of_g: vec![Assumption::MapDegree(2)],
        bounds: bounds.iter().map(bound).collect(),
        ..Facts::default()
    }
}

fn conclude(conditions: &[&str], is_projective: bool, facts: &Facts) -> Conclusion {
    let f = &System::parse("variables: x\nx").unwrap();
    let texts = Vec::from_iter(conditions.iter().map(|text| text.to_string()));
    let question = Question {
        f,
        conditions: &Conditions::parse(&texts, f).unwrap(),
        is_projective,
        depth: Depth::Brief,
        has_list: true,
    };
    question.conclude(facts)
}

#[test]
fn a_list_is_complete_only_in_the_scope_of_a_bound_that_it_reaches() {
    use Completeness::{All, Nonzero};
    use Counted::{F, G};
    use Scope::{Everywhere, Torus};
    for (bounds, conditions, complete, assumed) in [
        (&[(F, Everywhere, 4)][..], &[][..], Some(All), 0),
        (&[(F, Everywhere, 5)], &[], None, 0),
        (&[(F, Everywhere, 3)], &[], None, 0),
        (&[(F, Torus, 2)], &[], Some(Nonzero), 0),
        (&[(F, Torus, 2)], &["nonzero"], Some(All), 0),
        (&[(F, Torus, 2), (F, Everywhere, 4)], &[], Some(All), 0),
        (&[(G, Everywhere, 4)], &[], Some(All), 1),
        (&[(G, Everywhere, 5)], &[], None, 0),
        (&[(G, Torus, 3)], &[], Some(Nonzero), 1),
    ] {
        let found = conclude(conditions, false, &facts(bounds));
        let seen = (found.numbers.complete, found.assumptions.len());
        assert_eq!(seen, (complete, assumed), "{bounds:?}");
        assert_eq!(found.next_step.is_none(), complete == Some(All));
        assert_eq!((found.numbers.solutions, found.numbers.singular), (3, 1));
    }
    let above = facts(&[(G, Everywhere, 1), (F, Everywhere, 3)]);
    assert!(exceeded(&above.known, &above.bounds[..1]).is_none());
    assert!(exceeded(&above.known, &above.bounds).is_some());
}

#[test]
fn the_count_on_a_chart_is_not_that_of_the_projective_space() {
    let mut facts = facts(&[(Counted::F, Scope::Everywhere, 4)]);
    facts.attempts.expected = Some(Some(4));
    let found = conclude(&[], true, &facts).numbers;
    assert_eq!((found.complete, found.expected), (None, None));
    facts.bounds[0].source = Source::Multihomogeneous(vec![vec![0]]);
    assert!(conclude(&[], true, &facts).is_all());
}

#[test]
fn missing_solutions_are_counted_only_if_they_must_meet_the_conditions() {
    let mut facts = facts(&[]);
    facts.at_least = Some((Scope::Everywhere, AtLeast::Count(7)));
    assert_eq!(conclude(&[], false, &facts).numbers.missing, Some(3));
    assert_eq!(conclude(&["real"], false, &facts).numbers.missing, None);
    facts.search = Some(Searched::Covered);
    assert_eq!(conclude(&["real"], false, &facts).numbers.missing, Some(0));
}
