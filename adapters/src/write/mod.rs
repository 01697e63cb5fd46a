//! Systems and points in each solver's syntax.

mod expression;
mod phcpack;

pub use phcpack::write_phcpack_points;

use crate::model::Conditions;
use crate::syntax::{conditions, names, number, plain};
use crate::{Error, Group, Node, Solver, System};
use expression::Printer;
use num_traits::Zero;
use std::collections::BTreeSet;
use std::io::{self, Write};

impl System {
    /// The system in a solver's syntax, unexpanded and with exact coefficients.
    ///
    /// For Bertini and PHCpack this is a complete input; for Julia and Macaulay2, the lines that define the
    /// variables and `F`. Names that the solver would refuse are respelled. The plain format holds
    /// every system exactly, names, groups and conditions included.
    ///
    /// # Errors
    /// If the solver's language cannot hold the system.
    pub fn to_text(&self, solver: Solver) -> Result<String, Error> {
        if solver != Solver::Plain {
            if !self.conditions().is_empty() {
                return Err(Error::new(
                    "the system has conditions, which this solver cannot hold",
                ));
            }
            return self.written(solver, &[]);
        }
        let names = self.names_to_keep(&conditions::names(self.conditions()));
        let mut text = self.to_plain(&names)?;
        for condition in Conditions::quoted(self.conditions(), self) {
            text += &format!("where: {condition}\n");
        }
        Ok(text)
    }

    /// These names, and its own that are spelt like built-in ones. Without its definition, a
    /// condition on the text would take such a name for the constant.
    #[doc(hidden)]
    pub fn names_to_keep(&self, names: &[String]) -> Vec<String> {
        let own = BTreeSet::from_iter(self.own_names().filter(|name| plain::is_built_in(name)));
        let more = own
            .into_iter()
            .map(String::from)
            .filter(|name| !names.contains(name));
        names.iter().cloned().chain(more).collect()
    }

    /// The plain text of the equations, and then a definition of each of `names` that is a definition of the system, or
    /// a parameter with a value.
    ///
    /// # Errors
    /// If the definitions pass a limit of the model.
    #[doc(hidden)]
    pub fn to_plain(&self, names: &[String]) -> Result<String, Error> {
        let mut text = self.written(Solver::Plain, names)?;
        if names.is_empty() {
            return Ok(text);
        }
        let (defined, values) = self.definitions(names)?;
        let printer = Printer::new(&values, Solver::Plain, "part", names);
        for (_, label, value) in printer.definitions()? {
            text += &format!("{label} = {value}\n");
        }
        for (name, value) in names::safe(Solver::Plain, &defined)
            .iter()
            .zip(printer.equations()?)
        {
            text += &format!("{name} = {value}\n");
        }
        Ok(text)
    }

    /// No subexpression gets a `reserved` name.
    fn written(&self, solver: Solver, reserved: &[String]) -> Result<String, Error> {
        let mut printer = Printer::new(self, solver, "sub", reserved);
        if solver == Solver::Phcpack {
            phcpack::check(self)?;
            printer.repeat_subexpressions();
        }
        let (variables, parameters) = printer.names.split_at(self.variables().len());
        let parts = Parts {
            system: self,
            variables,
            parameters,
            definitions: printer.definitions()?,
            equations: printer.equations()?,
        };
        let lines = match solver {
            Solver::Bertini => parts.bertini(printer.fresh("f"))?,
            Solver::Julia => parts.julia()?,
            Solver::Macaulay2 => parts.macaulay2()?,
            Solver::Phcpack => phcpack::lines(parts.equations, variables.len())?,
            Solver::Plain => parts.plain(),
        };
        Ok(lines.join("\n") + "\n")
    }
}

struct Parts<'a> {
    system: &'a System,
    variables: &'a [String],
    parameters: &'a [String],
    definitions: Vec<(usize, &'a str, String)>,
    equations: Vec<String>,
}

impl Parts<'_> {
    fn members(&self, group: &Group) -> String {
        let names: Vec<_> = group
            .variables
            .iter()
            .map(|&v| &*self.variables[v])
            .collect();
        names.join(", ")
    }

    fn assignments(&self, end: &'static str) -> impl Iterator<Item = String> {
        self.definitions
            .iter()
            .map(move |(_, name, text)| format!("{name} = {text}{end}"))
    }

    fn is_projective(&self) -> bool {
        self.system.groups().iter().any(|group| group.projective)
    }

    /// The groups, if listing them in turn gives the variables in order.
    fn consecutive_groups(&self) -> Result<Option<Vec<&Group>>, Error> {
        let mut groups: Vec<_> = self.system.groups().iter().collect();
        groups.sort_by_key(|group| group.variables.first());
        if groups
            .iter()
            .flat_map(|group| group.variables.iter().copied())
            .eq(0..self.variables.len())
        {
            Ok(Some(groups))
        } else if self.is_projective() {
            Err(Error::new(
                "this solver needs the variables of each group to be next to each other",
            ))
        } else {
            Ok(None)
        }
    }

    fn plain(self) -> Vec<String> {
        let mut lines = vec![format!("variables: {}", self.variables.join(", "))];
        if !self.parameters.is_empty() {
            lines.push(format!("parameters: {}", self.parameters.join(", ")));
        }
        if self.system.groups().len() > 1 || self.is_projective() {
            for group in self.system.groups() {
                let heading = if group.projective {
                    "projective"
                } else {
                    "group"
                };
                lines.push(format!("{heading}: {}", self.members(group)));
            }
        }
        lines.extend(self.assignments(""));
        lines.extend(self.equations);
        lines
    }

    fn bertini(self, fresh: impl Iterator<Item = String>) -> Result<Vec<String>, Error> {
        let mut lines = vec!["CONFIG".to_owned()];
        if !self.parameters.is_empty() {
            lines.push("ParameterHomotopy: 1;".to_owned());
        }
        lines.extend(["END;", "INPUT"].map(str::to_owned));
        match self.consecutive_groups()? {
            Some(groups) => lines.extend(groups.iter().map(|group| {
                let kind = if group.projective { "hom_" } else { "" };
                format!("{kind}variable_group {};", self.members(group))
            })),
            None => lines.push(format!("variable_group {};", self.variables.join(", "))),
        }
        let mut fixed: Vec<bool> = Vec::new();
        for node in self.system.nodes() {
            let varies = matches!(node, Node::Variable(_) | Node::Parameter(_));
            fixed.push(!varies && node.operands().all(|id| fixed[id.index()]));
        }
        let constants = self
            .definitions
            .iter()
            .filter(|definition| fixed[definition.0]);
        let constants: Vec<_> = constants
            .map(|definition| definition.1.to_owned())
            .collect();
        let functions: Vec<_> = fresh.take(self.equations.len()).collect();
        for (keyword, names) in [
            ("parameter", self.parameters),
            ("constant", &constants),
            ("function", &functions),
        ] {
            if !names.is_empty() {
                lines.push(format!("{keyword} {};", names.join(", ")));
            }
        }
        lines.extend(self.assignments(";"));
        lines.extend(
            functions
                .iter()
                .zip(&self.equations)
                .map(|(name, text)| format!("{name} = {text};")),
        );
        lines.push("END;".to_owned());
        Ok(lines)
    }

    fn julia(self) -> Result<Vec<String>, Error> {
        if self.is_projective() && !self.system.groups().iter().all(|group| group.projective) {
            return Err(Error::new(
                "HomotopyContinuation.jl cannot mix affine and projective groups",
            ));
        }
        let mut options = match self.consecutive_groups()?.filter(|groups| groups.len() > 1) {
            Some(groups) => {
                let groups: Vec<_> = groups
                    .iter()
                    .map(|group| format!("[{}]", self.members(group)))
                    .collect();
                format!("variable_groups = [{}]", groups.join(", "))
            }
            None => format!("variables = [{}]", self.variables.join(", ")),
        };
        if !self.parameters.is_empty() {
            options += &format!(", parameters = [{}]", self.parameters.join(", "));
        }
        let mut lines = vec![format!(
            "@var {}",
            [self.variables, self.parameters].concat().join(" ")
        )];
        lines.extend(self.assignments(""));
        lines.push(format!(
            "F = System([\n    {}\n]; {options})",
            self.equations.join(",\n    ")
        ));
        Ok(lines)
    }

    fn macaulay2(self) -> Result<Vec<String>, Error> {
        if self.is_projective() {
            return Err(Error::new("Macaulay2's solvers have no projective groups"));
        }
        let is_real = self.system.constants().iter().all(|z| z.im.is_zero());
        let mut ring = if is_real { "QQ" } else { "CC" }.to_owned();
        for names in [self.parameters, self.variables]
            .into_iter()
            .filter(|names| !names.is_empty())
        {
            ring += &format!("[{}]", names.join(", "));
        }
        let mut lines = vec![format!("R = {ring};")];
        lines.extend(self.assignments(";"));
        lines.push(format!(
            "F = {{\n    {}\n}};",
            self.equations.join(",\n    ")
        ));
        Ok(lines)
    }
}

/// Writes points, given as rows of (real, imaginary) decimals, so that the solver reads every digit.
///
/// Macaulay2 gets a list of points for `value get "file"`. The others get a count-led list, which
/// is Bertini's `start` format and what Julia's `read_solutions` takes. PHCpack's own form needs
/// names: see [`write_phcpack_points`].
///
/// ```
/// use polycert_adapters::{Solver, write_points};
///
/// let mut text = Vec::new();
/// write_points(Solver::Bertini, [[("1.5", "0"), ("-2e-3", "1")]], &mut text)?;
/// assert_eq!(text, b"1\n\n1.5 0\n-2e-3 1\n\n");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
/// If writing fails, or if a part is not a decimal.
pub fn write_points<Rows, Row, Pair, Part>(
    solver: Solver,
    rows: Rows,
    out: impl Write,
) -> io::Result<()>
where
    Rows: IntoIterator<Item = Row, IntoIter: ExactSizeIterator>,
    Row: IntoIterator<Item = Pair>,
    Pair: std::borrow::Borrow<(Part, Part)>,
    Part: AsRef<str>,
{
    let (mut out, rows) = (io::BufWriter::new(out), rows.into_iter());
    let macaulay2 = solver == Solver::Macaulay2;
    match macaulay2 {
        true => write!(out, "{{")?,
        false => writeln!(out, "{}", rows.len())?,
    }
    for (index, row) in rows.enumerate() {
        let pairs: Vec<Pair> = row.into_iter().collect();
        let parts = pairs
            .iter()
            .map(|pair| pair.borrow())
            .flat_map(|(re, im)| [re, im]);
        let parts: Vec<_> = parts
            .map(|part| decimal(part.as_ref()))
            .collect::<Result<_, _>>()?;
        if macaulay2 {
            let separator = if index == 0 { "" } else { "," };
            write!(
                out,
                "{separator}\npoint {{ {{{}}} }}",
                macaulay2_coordinates(&parts)
            )?;
        } else {
            writeln!(out)?;
            for pair in parts.chunks(2) {
                writeln!(out, "{} {}", pair[0].0, pair[1].0)?;
            }
        }
    }
    match solver {
        Solver::Macaulay2 => writeln!(out, "\n}}")?,
        Solver::Bertini => writeln!(out)?,
        Solver::Julia | Solver::Phcpack | Solver::Plain => {}
    }
    out.flush()
}

fn decimal(text: &str) -> io::Result<(&str, number::Literal<'_>)> {
    match number::literal(text.strip_prefix('-').unwrap_or(text), "eE") {
        Ok(("", literal)) => Ok((text, literal)),
        _ => Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            format!("{text:?} is not a decimal"),
        )),
    }
}

/// Without a stated precision, Macaulay2 would round each number to 53 bits.
fn macaulay2_coordinates(parts: &[(&str, number::Literal)]) -> String {
    let digits = parts
        .iter()
        .map(|part| part.1.significant_digits())
        .max()
        .unwrap_or(0);
    let bits = if digits <= 17 {
        53
    } else {
        digits * 10 / 3 + 4
    };
    let part = |(text, _): &(&str, number::Literal)| {
        let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
        format!("{mantissa}p{bits}{exponent}")
    };
    let pairs = parts
        .chunks(2)
        .map(|pair| format!("toCC({},{})", part(&pair[0]), part(&pair[1])));
    pairs.collect::<Vec<_>>().join(",")
}
