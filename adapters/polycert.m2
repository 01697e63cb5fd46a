-- Saves a system and its solutions for polycert, without losing a bit.
--
--     load "polycert.m2"
--     saveForPolycert("run", F, solveSystem F)
--
-- F is a list of polynomials, an ideal or a PolySystem. Then run `polycert certify run`.

saveForPolycert = (folder, F, sols) -> (
    polynomials := if instance(F, BasicList) then toList F
        else if instance(F, Ideal) then flatten entries gens F
        else flatten entries F#(value "PolyMap");
    A := ring first polynomials;
    -- A coefficient ring that has a name prints as that name, unless it is described.
    K := coefficientRing A;
    field := if instance(K, InexactField) or K === QQ or K === ZZ then toString K
        else toString describe K;
    makeDirectory folder;
    -- Each file appears under its name only when it is whole.
    save := (name, text) -> (
        file := folder | "/" | name;
        (file | ".tmp") << text << endl << close;
        moveFile(file | ".tmp", file));
    save("system.txt", "R = (" | field | ")[" | demark(", ", apply(gens A, toString)) | "]\n"
        | "F = " | toExternalString polynomials);
    save("points.txt", toExternalString sols);
    )
