//! What checking a certificate found, in words.

use super::colour::{self, paint};
use super::{counted, printable};
use crate::verify::Has;
use crate::{Verification, Verified};
use std::fmt::{Display, Formatter, Result};

/// What the verdicts on the rows mean.
fn verdicts(has: Has) -> String {
    let (midpoints, every) = match has.uncertain_constants {
        true => (
            " of the system at the midpoints of its uncertain constants",
            ", for every choice of them",
        ),
        false => ("", ""),
    };
    let excess = match has.square {
        true => ", or is near a root of the square system g that is not one",
        false => "",
    };
    let continued = match has.real_function {
        true => {
            "\nOff the real line, abs(p) means ±p by the sign of Re p, and cbrt is continued likewise."
        }
        false => "",
    };
    format!(
        "A certified point is near a solution{midpoints}.\nA rejected point is near none{every}{excess}.{continued}"
    )
}

/// The text of `polycert verify`.
impl Display for Verification {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write_text(self, false, f)
    }
}

/// A verification, and whether `--system` was compared with the certificate's.
pub struct Compared<'a>(pub &'a Verification, pub bool);

impl Display for Compared<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write_text(self.0, self.1, f)
    }
}

/// The system, or as much of it as anyone would read.
fn write_system(verification: &Verification, is_own: bool, out: &mut Formatter<'_>) -> Result {
    const MAX_CHARACTERS: usize = 8000;
    let same = if is_own {
        ", which is the one in --system"
    } else {
        ""
    };
    writeln!(out, "\nThe system{same}:")?;
    let mut room = MAX_CHARACTERS;
    for line in &verification.system {
        let end = line.floor_char_boundary(room);
        if end < line.len() {
            writeln!(out, "  {}…", printable(&line[..end]))?;
            return writeln!(
                out,
                "  The rest is left out: --json has it all, and --system compares it."
            );
        }
        writeln!(out, "  {}", printable(line))?;
        room -= end;
    }
    Ok(())
}

fn write_text(verification: &Verification, is_own: bool, out: &mut Formatter<'_>) -> Result {
    let colour = out.alternate();
    if let Some(failure) = &verification.failure {
        let label = paint(colour, colour::FAULT, "NOT VERIFIED");
        return writeln!(out, "{label}: {}", printable(failure));
    }
    let has = verification.has;
    writeln!(
        out,
        "The certificate is {}: {} in {}, {}.",
        match has.assumptions {
            true => paint(
                colour,
                colour::ASSUMED,
                "valid, given the assumptions below"
            ),
            false => paint(colour, colour::PROVED, "valid"),
        },
        counted(verification.equations, "equation"),
        counted(verification.unknowns, "unknown"),
        counted(verification.rows, "point"),
    )?;
    writeln!(
        out,
        "Near a point z means within {} * max(1, |z|) of it.\n{}",
        verification.tolerance,
        verdicts(has)
    )?;
    let writer = verification.written_by.as_ref();
    let writer = writer.map(|release| format!(" It says that polycert {release} wrote it."));
    writeln!(
        out,
        "Checked by polycert {}.{}",
        crate::VERSION,
        writer.unwrap_or_default()
    )?;
    write_system(verification, is_own, out)?;
    if let Some(answer) = &verification.answer {
        write!(
            out,
            "\n{}\n{}",
            printable(&answer.statement),
            answer.details()
        )?;
    }
    verification
        .algorithms
        .iter()
        .try_for_each(|proof| write_proof(proof, has, out))
}

fn write_proof(proof: &Verified, has: Has, out: &mut Formatter<'_>) -> Result {
    let Verified {
        certified,
        rejected,
        pending,
        real,
        positive,
        not_real,
        ..
    } = proof;
    writeln!(
        out,
        "\n{}: {certified} certified, {rejected} rejected, {pending} with no claim",
        proof.algorithm
    )?;
    let distinct = counted(proof.distinct, "distinct solution");
    let least = if proof.is_positive_exact {
        ""
    } else {
        "at least "
    };
    write!(
        out,
        "  {distinct}: {real} real ({least}{positive} positive), {not_real} not real"
    )?;
    match proof.distinct - real - not_real {
        0 => writeln!(out)?,
        open => writeln!(out, ", {open} that may be either")?,
    }
    if let Some(complete) = &proof.complete {
        writeln!(out, "  complete: {complete}")?;
    }
    for claim in &proof.recomputed {
        writeln!(out, "  recomputed with the prover's algebra: {claim}")?;
    }
    for assumption in &proof.assumptions {
        writeln!(out, "  ASSUMED: {assumption}")?;
    }
    // "Nothing" is said only if it is true of the whole certificate.
    match (
        proof.assumptions.is_empty(),
        has.assumptions,
        has.recomputations,
    ) {
        (false, ..) => Ok(()),
        (true, true, _) => writeln!(out, "  this proof has no assumption"),
        (true, false, true) => writeln!(out, "  nothing is assumed"),
        (true, false, false) => writeln!(out, "  nothing is assumed or recomputed"),
    }
}
