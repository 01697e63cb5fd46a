use super::{budget, run, system};
use crate::groebner::Guide;
use crate::parametric::FamilyDegree;
use num_rational::BigRational;
use num_traits::Zero;
use polycert_adapters::Gaussian;

/// The values are small, so that many instances are special.
#[test]
fn an_instance_that_passes_the_guards_has_the_degree_of_the_family() {
    let mut random = fastrand::Rng::with_seed(16);
    let (mut general, mut special, mut different) = (0, 0, 0);
    for _ in 0..60 {
        let mut equation = || {
            let terms = (0..3).map(|_| {
                let factor = ["1", "-2", "a", "b", "(a - b)", "a*b", "1/(a + 9)"];
                let monomial = ["1", "x", "y", "x*y", "x^2", "y^2", "1/(x + b)"];
                let [j, k] = [(); 2].map(|()| random.usize(0..7));
                format!("({})*({})", factor[j], monomial[k])
            });
            Vec::from_iter(terms).join(" + ")
        };
        let equations = format!("{}; {}", equation(), equation());
        let f = system("x, y | a, b", &equations);
        let Some(family) = FamilyDegree::of(&f, &f, &super::steps(3_000_000)) else {
            continue;
        };
        for _ in 0..12 {
            let point = [(); 4].map(|()| BigRational::from_integer(random.i32(-2..3).into()));
            let point = point.map(Gaussian::from);
            let instance = f.with_parameters(&point[2..]).unwrap();
            let degree = Guide::of(&instance, &budget()).and_then(|mut g| g.degree(&budget()));
            let is_equal = degree.unwrap() == Some(family.degree);
            let guards = run(&family.guards, &point);
            let mut blocks = family.blocks.iter().map(|block| &guards[block.clone()]);
            if blocks.all(|block| !block.iter().all(Zero::is_zero)) {
                assert!(is_equal, "{equations} at {point:?}");
                general += 1;
            } else {
                special += 1;
                different += usize::from(!is_equal);
            }
        }
    }
    assert!(
        general > 200 && special > 50 && different > 30,
        "{general} {special} {different}"
    );
}

#[test]
fn a_family_whose_instances_mostly_have_no_solution_or_infinitely_many_has_no_degree() {
    for equations in ["x - a; y; x - b", "a*(x - y); b*(x - y)"] {
        let f = system("x, y | a, b", equations);
        assert!(FamilyDegree::of(&f, &f, &budget()).is_none(), "{equations}");
    }
}
