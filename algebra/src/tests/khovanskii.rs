use super::{DEFLATED, QUARTICS, budget, steps, system};
use crate::budget::Stop;
use crate::khovanskii::{Body, MapDegree};
use crate::polytope::{Polytope, hull};
use crate::{Coefficient, Outcome, Polynomial, groebner};
use dashu_int::UBig;

fn leading_terms(body: &Body) -> Vec<(u32, String)> {
    let text = |lead| Polynomial::term(lead, Coefficient::ONE).to_text(&["z1", "z2", "z3"]);
    body.basis
        .iter()
        .map(|g| (g.level, text(g.lead.clone())))
        .collect()
}

fn vertices(polytope: &Polytope) -> Vec<String> {
    let text = |vertex: &Vec<_>| {
        vertex
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    };
    polytope.vertices.iter().map(text).collect()
}

#[test]
fn quartics_through_four_points() {
    let body = Body::of(&system("z1, z2", QUARTICS), &budget()).unwrap();
    let added = [(2, "z1*z2^3".to_owned()), (3, "z1^4*z2".to_owned())];
    assert_eq!(leading_terms(&body)[11..], added);
    assert_eq!(body.polytope.normalised_volume.to_string(), "12");
    assert_eq!(body.index, Some(1u8.into()));
    assert_eq!(
        body.map_degree(None, &budget()),
        Outcome::Proved(MapDegree::OneByBezout)
    );
    assert_eq!(body.excess(MapDegree::OneByBezout), 12u8.into());
    assert!(matches!(
        body.map_degree(Some(2), &budget()),
        Outcome::Refuted(_)
    ));
}

#[test]
fn the_deflated_system() {
    let body = Body::of(&system("z1, z2, z3", DEFLATED), &budget()).unwrap();
    let expected = [
        (1, "z1"),
        (1, "z2^2"),
        (1, "z1*z2"),
        (1, "z1^2"),
        (2, "z1^2*z3"),
    ];
    assert_eq!(
        leading_terms(&body),
        expected.map(|(level, lead)| (level, lead.to_owned()))
    );
    assert_eq!(
        vertices(&body.polytope),
        ["0 2 0", "1 0 0", "1 0 1/2", "2 0 0"]
    );
    assert_eq!(body.polytope.normalised_volume.to_string(), "1");
    assert_eq!(
        body.map_degree(None, &budget()),
        Outcome::Proved(MapDegree::Computed(2))
    );
    assert!(matches!(
        body.map_degree(Some(1), &budget()),
        Outcome::Refuted(_)
    ));
    // With no budget to count the fibre, only Bézout's bound can contradict a claim.
    assert_eq!(
        body.map_degree(Some(2), &steps(0)),
        Outcome::Proved(MapDegree::Assumed(2))
    );
    assert!(matches!(
        body.map_degree(Some(9), &steps(0)),
        Outcome::Refuted(_)
    ));
    assert!(matches!(
        body.map_degree(None, &steps(0)),
        Outcome::Unknown(_)
    ));
}

#[test]
fn the_index_is_the_excess_of_a_generic_subsystem() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut finished = 0;
    for _ in 0..60 {
        let monomial = |rng: &mut fastrand::Rng| format!("x^{}*y^{}", rng.u8(..3), rng.u8(..3));
        let f: Vec<String> = (0..rng.usize(3..6))
            .map(|_| {
                format!(
                    "({} - {}*{})",
                    monomial(&mut rng),
                    rng.u8(..3),
                    monomial(&mut rng)
                )
            })
            .collect();
        let g = [0; 2].map(|_| {
            f.iter()
                .map(|p| format!("+{}*{p}", rng.u32(1..99_999)))
                .collect::<String>()
        });
        let (f, g) = (system("x, y", &f.join(";")), system("x, y", &g.join(";")));
        let Ok(body) = Body::of(&f, &steps(1_000_000)) else {
            continue;
        };
        if let Outcome::Proved(degree) = body.map_degree(None, &steps(1_000_000)) {
            let counted = groebner::excess(&f, &g, &budget()).unwrap().excess;
            assert_eq!(body.excess(degree), UBig::from(counted), "{:?}", body.basis);
            finished += 1;
        }
    }
    assert!(finished >= 30, "{finished}");
}

#[test]
fn a_sublattice_and_a_flat_body() {
    let even = Body::of(&system("x, y", "1 + 0*x; x^2; y^3"), &budget()).unwrap();
    assert_eq!(even.index, Some(6u8.into()));
    assert_eq!(
        even.map_degree(None, &budget()),
        Outcome::Proved(MapDegree::Computed(6))
    );
    let flat = Body::of(&system("x, y", "x^2; x*y; y^2"), &budget()).unwrap();
    assert_eq!(vertices(&flat.polytope), ["0 2", "2 0"]);
    assert_eq!(
        flat.map_degree(None, &budget()),
        Outcome::Proved(MapDegree::Irrelevant)
    );
}

#[test]
fn an_algebra_with_no_finite_basis_runs_out_of_budget() {
    let f = system("x, y", "1 + 0*x; x + y; x*y; x*y^2");
    assert_eq!(
        Body::of(&f, &steps(5_000_000)).err(),
        Some(Stop::OutOfBudget.into())
    );
}

#[test]
fn a_box_has_its_volume_whatever_lies_inside() {
    let mut rng = fastrand::Rng::with_seed(8);
    for dimension in 1..=4u32 {
        let corner = |bits: i64| (0..dimension).map(move |i| bits >> i & 1);
        let mut points: Vec<Vec<i64>> = (0..1 << dimension)
            .map(|bits| [2].into_iter().chain(corner(bits)).collect())
            .collect();
        for _ in 0..20 {
            points.push(
                [4].into_iter()
                    .chain((0..dimension).map(|_| rng.i64(0..=2)))
                    .collect(),
            );
        }
        rng.shuffle(&mut points);
        let points: Vec<_> = points
            .iter()
            .map(|p| p.iter().map(|&e| e.into()).collect())
            .collect();
        let polytope = hull(&points, &budget()).unwrap();
        assert_eq!(polytope.vertices.len(), 1 << dimension);
        let expected = ["1/2", "1/2", "3/4", "3/2"][dimension as usize - 1];
        assert_eq!(polytope.normalised_volume.to_string(), expected);
    }
}
