-- The value of this file is a function that turns a system and its points into polycert's JSON input, exactly.
-- Its arguments are the system, the points, the parameters' values or null, and a function that is told
-- what cannot be passed and does not return.
--
-- `polycert run` evaluates this ahead of a user's script, so it loads no package and makes no global symbol:
-- every name is local, and the types, keys and functions of packages are found by their names.

(F, sols, given, refuse) -> (
    isA := (x, name) -> any(ancestors class x, T -> toString T == name);
    field := (x, name) -> x#(first select(keys x, key -> toString key == name));
    exported := (pkg, name) -> value (value PackageDictionary#pkg).Dictionary#name;
    array := items -> concatenate("[", between(",", items), "]");
    inQuotes := name -> "\\\"" | name | "\\\"";
    -- A regular expression sees bytes, so Greek letters cannot go in a range.
    letter := demark("|", prepend("[A-Za-z]", apply(join(913..929, 931..937, 945..969), code' -> utf8 {code'})));
    subscript := ///_([0-9]+|\([0-9]+(,[0-9]+)+\)|\{[0-9]+(, [0-9]+)*\})///;
    plain := concatenate("\\A(", letter, ")(", letter, "|[0-9])*'*(", subscript, ")?\\z");
    -- Any but a plain name goes in quotes, so that it cannot be read as a formula or as the imaginary unit.
    spelled := x -> (
        name := toString x;
        if match("[\"\\\\[:cntrl:]]", name) then refuse("the name " | format name | " cannot be passed");
        if name != "im" and match(plain, name) then replace(" ", "", name) else inQuotes name);
    string := s -> concatenate("\"", s, "\"");

    -- `promote` gives the binary number itself, where `lift` gives a simple fraction near it.
    fraction := x -> if x == 0 then "0" else toString promote(x, QQ);
    reim := (z, what) -> (
        if z === ii then (0, 1)
        else if instance(z, CC) then (realPart z, imaginaryPart z)
        else if instance(z, ZZ) or instance(z, QQ) or instance(z, RR) then (z, 0)
        else refuse(what | " " | toString z | ", of class " | toString class z | ", is not in ZZ, QQ, RR or CC"));
    finite := (z, what) -> apply(reim(z, what), x ->
        if isFinite x then fraction x else refuse(what | " " | toString z | " is not finite"));
    constant := z -> (
        (a, b) := finite(z, "the coefficient");
        if b == "0" then "(" | a | ")" else "(" | a | "+(" | b | ")*im)");
    joined := (operator, neutral, items) ->
        if #items == 0 then neutral else concatenate("(", between(operator, items), ")");

    unknowns := symbols := equations := null;
    definitions := new MutableList;
    define := formula -> (
        name := inQuotes("gate " | toString(#definitions));
        definitions#(#definitions) = array {string name, string formula};
        name);

    readPolynomials := polynomials -> (
        if #polynomials == 0 then refuse "the system has no equations";
        scan(polynomials, f -> if not instance(f, RingElement) then
            refuse("an equation is of class " | toString class f | ", not a polynomial"));
        A := ring first polynomials;
        if any(polynomials, f -> ring f =!= A) then refuse "the polynomials are in different rings";
        check' := B -> if not instance(B, PolynomialRing) or not isCommutative B then
            refuse("the ring " | toString describe B | " is not a commutative polynomial ring");
        check' A;
        K := coefficientRing A;
        unknowns = apply(gens A, spelled);
        symbols = {};
        expanded := (names, coefficient') -> f -> joined("+", "0", apply(listForm f, (powers, c) ->
            concatenate(coefficient' c, apply(#names, i ->
                if powers#i != 0 then ("*", names#i, "^(", toString powers#i, ")")))));
        inner := constant;
        if instance(K, PolynomialRing) then (
            check' K;
            symbols = apply(gens K, spelled);
            inner = expanded(symbols, constant);
            K = coefficientRing K);
        if not (K === ZZ or K === QQ or instance(K, RealField) or instance(K, ComplexField)) then
            refuse("the coefficients are in " | toString describe K | ", not in ZZ, QQ, RR or CC");
        equations = apply(polynomials, expanded(unknowns, inner)));

    -- Laplace's expansion, with each minor defined once.
    determinant' := rows -> (
        n := #rows;
        if n > 12 then refuse("a determinant gate has " | toString n | " rows, and at most 12 can be passed");
        known := new MutableHashTable from {{} => "1"};
        minor := columns -> known#columns;
        for k from 1 to n do for columns in subsets(n, k) do known#columns = define concatenate apply(k, j ->
            (if odd j then "-" else if j > 0 then "+", rows#(n - k)#(columns#j), "*", minor drop(columns, {j, j})));
        minor toList(0 ..< n));

    readGates := () -> (
        written := new MutableHashTable;
        declare := key -> apply(flatten entries field(F, key), gate -> (
            if not isA(gate, "InputGate") then refuse("a variable is a " | toString class gate);
            name := field(gate, "Name");
            -- The gate of a ring's variable x is named [x].
            written#gate = spelled if instance(name, Array) and #name == 1 then name#0 else name));
        unknowns = declare "Variables";
        symbols = declare "Parameters";
        formula := gate -> (
            if isA(gate, "InputGate") then (
                name := field(gate, "Name");
                if instance(name, Number) or instance(name, RingElement) then return constant name;
                refuse("the gate " | toString name | " is neither a variable nor a parameter"));
            if isA(gate, "DetGate") then return determinant' applyTable(field(gate, "Inputs"), g -> written#g);
            operands := () -> apply(field(gate, "Inputs"), g -> written#g);
            define if isA(gate, "SumGate") then joined("+", "0", operands())
            else if isA(gate, "ProductGate") then joined("*", "1", operands())
            else if isA(gate, "DivideGate") then joined("/", "1", operands())
            else refuse("a gate of class " | toString class gate | " cannot be passed"));
        outputs := flatten entries field(F, "GateMatrix");
        -- A circuit may be deeper than Macaulay2 lets a function recurse.
        pending := new MutableList from outputs;
        size' := #outputs;
        while size' > 0 do (
            gate := pending#(size' - 1);
            below := if written#?gate or isA(gate, "InputGate") then {}
                else select(flatten field(gate, "Inputs"), g -> not written#?g);
            scan(below, g -> (pending#size' = g; size' = size' + 1));
            if #below == 0 then (
                if not written#?gate then written#gate = formula gate;
                size' = size' - 1));
        equations = apply(outputs, gate -> written#gate));

    if isA(F, "GateSystem") then readGates()
    else readPolynomials(
        if isA(F, "PolySystem") then flatten entries field(F, "PolyMap")
        else if instance(F, Ideal) then F_*
        else if instance(F, Matrix) then flatten entries F
        else if instance(F, VisibleList) then toList F
        else refuse("a system of class " | toString class F | " cannot be passed"));

    -- What monodromySolve and solveFamily return holds the parameters' values too.
    base := null;
    if instance(sols, Sequence) and #sols == 2 then (
        if isA(sols#0, "HomotopyNode") then sols = sols#0
        else if isA(sols#1, "PointArray") then (base, sols) = sols);
    if isA(sols, "HomotopyNode") then (base, sols) = (field(sols, "BasePoint"), field(sols, "PartialSols"));
    if base =!= null and given =!= null then refuse "these points come with their own values of the parameters";
    if base === null then base = if given === null then {} else given;
    if isA(sols, "PointArray") then sols = (exported("NAGtypes", "points")) sols;
    if not instance(sols, List) then refuse("the points are of class " | toString class sols | ", not a list");
    row := (p, names, what, part') -> (
        numbers := if isA(p, "AbstractPoint") then (exported("NAGtypes", "coordinates")) p
            else if instance(p, Matrix) and (numrows p == 1 or numcols p == 1) then flatten entries p
            else if instance(p, VisibleList) then toList p
            else refuse("expected a point or a list of numbers, not " | toString class p);
        if #numbers != #names then
            refuse("expected a value for each of " | toString(#names) | " " | what | ", not " | toString(#numbers));
        array apply(numbers, z -> array apply(toList part' z, string)));
    values' := row(base, symbols, "parameters", z -> finite(z, "the parameter"));
    coordinate := z -> apply(reim(z, "the coordinate"), x -> if isFinite x then fraction x else "NaN");

    concatenate(
        "{\"format\":\"polycert-input\",\"version\":1",
        ",\n\"variables\":", array apply(unknowns, string),
        if #symbols > 0 then (",\n\"parameters\":", array apply(symbols, string), ",\n\"parameter_values\":", values'),
        ",\n\"definitions\":", array toList definitions,
        ",\n\"equations\":", array apply(equations, string),
        ",\n\"points\":", array apply(sols, p -> row(p, unknowns, "unknowns", coordinate)),
        "}\n"))
