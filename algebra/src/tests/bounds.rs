use super::{budget, steps, system};
use crate::bounds::{
    bezout, bezout_expanded, is_homogeneous, multihomogeneous, multihomogeneous_expanded,
};
use crate::budget::Budget;
use crate::budget::Stop;
use crate::{groebner, numerators};
use dashu_int::UBig;

#[test]
fn bezout_takes_the_largest_degrees() {
    assert_eq!(
        bezout(
            &system("x, y", "x - 1; x*y^2; (x + y)^2"),
            &Budget::new("", Budget::UNIT, &())
        )
        .unwrap(),
        6u8.into()
    );
    assert_eq!(
        bezout(&system("x, y", "x*y"), &Budget::new("", Budget::UNIT, &())).unwrap(),
        0u8.into()
    );
    let cancelling = system("x | a", "(x + a^3)^2 - x^2");
    assert_eq!(
        bezout(&cancelling, &Budget::new("", Budget::UNIT, &())).unwrap(),
        2u8.into()
    );
    let expanded = numerators(&cancelling, &budget()).unwrap();
    assert_eq!(bezout_expanded(&expanded, 1), 1u8.into());
}

#[test]
fn generic_systems_attain_the_multihomogeneous_number() {
    let mut rng = fastrand::Rng::with_seed(3);
    let groups = [vec![0, 2], vec![1]];
    for _ in 0..12 {
        let mut equation = || {
            let (outer, inner) = [(1, 0), (0, 1), (1, 1), (2, 0), (1, 2)][rng.usize(..5)];
            let mut terms = Vec::new();
            for (a, c) in (0..=outer).flat_map(|a| (0..=outer - a).map(move |c| (a, c))) {
                terms
                    .extend((0..=inner).map(|b| format!("{}*x^{a}*y^{b}*z^{c}", rng.u32(1..9999))));
            }
            terms.join(" + ")
        };
        let system = system("x, y, z", &[equation(), equation(), equation()].join(";"));
        let roots = groebner::degree(&system, &budget())
            .unwrap()
            .map(UBig::from);
        assert_eq!(
            multihomogeneous(&system, &groups, &budget()),
            Ok(roots.clone())
        );
        let expanded = numerators(&system, &budget()).unwrap();
        assert_eq!(
            multihomogeneous_expanded(&expanded, &groups, &budget()),
            Ok(roots)
        );
    }
}

#[test]
fn many_groups_are_counted_or_refused() {
    let names: Vec<_> = (0..60).map(|i| format!("x{i}")).collect();
    let groups: Vec<_> = (0..60).map(|i| vec![i]).collect();
    let band = |i: usize| names[i.saturating_sub(1)..(i + 2).min(60)].join("*");
    let banded = system(
        &names.join(", "),
        &(0..60).map(band).collect::<Vec<_>>().join(";"),
    );
    // The permanent of a tridiagonal matrix of ones is a Fibonacci number.
    let count = multihomogeneous(&banded, &groups, &steps(1_000_000));
    assert_eq!(count, Ok(Some(2_504_730_781_961u64.into())));
    let full = system(&names.join(", "), &vec![names.join("+"); 60].join(";"));
    assert_eq!(
        multihomogeneous(&full, &groups, &steps(1_000_000)),
        Err(Stop::OutOfBudget.into())
    );
    assert_eq!(multihomogeneous(&banded, &groups[1..], &budget()), Ok(None));
}

#[test]
fn homogeneity_sees_through_cancellation() {
    let check = |equations, group: &[usize]| {
        is_homogeneous(&system("x, y, z", equations), group, &budget())
    };
    assert_eq!(check("Pi*x*z + y; x^2 - y^2*z^5", &[0, 1]), Ok(true));
    assert_eq!(check("(x + 1)*(x - 1) + 1 + y^2", &[0, 1]), Ok(true));
    assert_eq!(check("x*z + y", &[0, 1, 2]), Ok(false));
}
