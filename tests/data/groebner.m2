-- Writes groebner.txt: seeded random systems f and g with Macaulay2's counts.
-- Run as: M2 --script groebner.m2 > groebner.txt
setRandomSeed 2026;
gaussian = toField(QQ[im] / (im^2 + 1));
scalar = R -> (random(-5, 5) + if coefficientRing R === QQ then 0 else random(-2, 2) * gaussian_0) * 1_R;
densePolynomial = (R, d) -> sum(flatten entries basis(0, d, R), m -> scalar R * m);
combination = (R, F, d) -> sum(F, p -> densePolynomial(R, d) * p);
randomPoint = R -> ideal apply(gens R, v -> v - scalar R);
rootCount = I -> if I == 1 then "0" else if dim I > 0 then "infinite" else toString degree I;
record = (kind, F, G) -> (
    print("case " | kind);
    print("variables: " | demark(", ", apply(gens ring F#0, toString)));
    scan(F, p -> print("f " | toString p));
    scan(G, p -> print("g " | toString p));
    (I, J) := (ideal F, ideal G);
    print("counts " | demark(" ", {rootCount saturate(J, I), rootCount J, rootCount I})));
for round from 0 to 7 do (
    K := if round % 4 == 3 then gaussian else QQ;
    R := if round % 2 == 1 then K[x, y] else K[x, y, z];
    n := numgens R;
    square := (F, d) -> apply(n, i -> combination(R, F, d));
    points := (intersect apply(2 + round % 3, i -> randomPoint R))_*;
    record("linear combinations", points, square(points, 0));
    record("ideal members", points, {combination(R, points, 1)} | drop(square(points, 0), 1));
    (p, q) := (randomPoint R, randomPoint R);
    record("multiple roots of g", (intersect(p, q))_*, square((intersect(p^2, q))_*, 0));
    fat := (intersect(p^2, q))_*;
    record("multiple solutions", fat, square(fat, 0));
    curve := (intersect(ideal apply(n - 1, i -> densePolynomial(R, 1)), p, q))_*;
    record("a line inside V(f)", curve, square(curve, if n == 2 then 1 else 0));
    G := apply(n, i -> densePolynomial(R, 2));
    record("unrelated", apply(n + 1, i -> densePolynomial(R, 2)), G);
    record("multiple excess roots", p_*, square((intersect(p, q^2))_*, 0));
    record("a line outside V(f)", p_*, square(curve, 0)));
