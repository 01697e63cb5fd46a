//! Count-led point lists, as Bertini, HomotopyContinuation.jl and alphaCertified write them.
//!
//! They can be very long, so they are read in blocks, in parallel.

mod shape;

use crate::source::Blocks;
use crate::syntax::number::{self, quick};
use crate::syntax::{Fault, filled_lines, onward};
use crate::{Adapter, Contents, Error, Holds, Real, Solver, Source, Wanted};
use crate::{decode, limits};
use num_complex::Complex;
use rayon::prelude::*;

/// A smaller file is not worth waking threads for.
const PARALLEL_BYTES: u64 = 1 << 20;

pub(crate) struct PointList;

impl Adapter for PointList {
    fn name(&self) -> &str {
        "point-list"
    }

    fn description(&self) -> &str {
        "a count, then `re im` lines: Bertini's lists, write_solutions, alphaCertified's points"
    }

    fn detect(&self, source: &Source) -> Option<Holds> {
        let head = source.head();
        let is_list = count_line(head).is_some_and(|line| {
            let body = &onward(head, line)[line.len()..];
            let mut below = filled_lines(body);
            let has_gap = body
                .lines()
                .nth(1)
                .is_some_and(|next| next.trim().is_empty());
            // Under a one-word header, a lone number is a table's only cell.
            let has_header = filled_lines(head)
                .next()
                .is_some_and(|top| top != line && !top.contains(' '));
            match below.next() {
                Some(first) if is_count(first) => has_gap || below.next().is_some_and(is_pair),
                Some(first) if is_remark(first) => line == "0" || has_gap && first.len() <= 2,
                Some(first) => has_gap || is_pair(first),
                None => has_gap || !has_header,
            }
        });
        (is_list || count_is_blank(head)).then_some(Holds::Points)
    }

    fn read(&self, source: &Source, wanted: Wanted) -> Result<Contents, Error> {
        read(source, wanted).map_err(|error| error.or_in(source.path()))
    }
}

pub(crate) fn is_count(line: &str) -> bool {
    let digits = line.trim_end_matches([';', ' ']);
    !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit())
}

/// Whether a line starts like `re im`, however bad its numbers.
fn is_pair(line: &str) -> bool {
    let second = line.split_whitespace().nth(1);
    second.is_some_and(|word| !matches!(word, "+" | "-")) && !line.contains(['^', '*', '[', '('])
}

/// Whether a line is a title, a comment or a prompt.
fn is_remark(line: &str) -> bool {
    !line.starts_with(['[', '{', '(', '|']) && number::real(line).is_err()
}

/// The line with the count, which may stand below a short title.
fn count_line(head: &str) -> Option<&str> {
    filled_lines(head)
        .take(20)
        .find(|line| !is_remark(line))
        .filter(|line| is_count(line))
}

/// Bertini leaves the first line blank, and writes the count over it last.
fn count_is_blank(head: &str) -> bool {
    head.starts_with(&" ".repeat(20))
        && head
            .lines()
            .next()
            .is_some_and(|line| line.trim().is_empty())
        && filled_lines(head)
            .next()
            .is_none_or(|line| !is_count(line) && !is_remark(line) || line == "-")
}

/// The coordinates of some whole lines.
#[derive(Default)]
struct Piece {
    coordinates: Vec<Complex<Real>>,
    /// For each run of blank lines, the numbers of coordinates and of lines before it.
    gaps: Vec<(usize, usize)>,
    lines: usize,
    /// The last line, if it holds a coordinate and has no line end.
    open_line: Option<String>,
}

impl Piece {
    fn parse(text: &str) -> Result<Self, Error> {
        let mut piece = Self::default();
        piece.coordinates.reserve(text.len().min(1 << 20) / 36);
        piece.extend(text).map(|()| piece)
    }

    fn extend(&mut self, text: &str) -> Result<(), Error> {
        let (bytes, first_line) = (text.as_bytes(), self.lines);
        let mut at = 0;
        while at < bytes.len() {
            if let Some((re, first)) = quick(&bytes[at..])
                && bytes.get(at + first) == Some(&b' ')
                && let Some((im, second)) = quick(&bytes[at + first + 1..])
                && bytes.get(at + first + 1 + second) == Some(&b'\n')
            {
                self.coordinates.push(Complex::new(re, im));
                at += first + second + 2;
            } else if bytes[at] == b'\n' {
                self.gap(self.coordinates.len(), self.lines);
                at += 1;
            } else {
                let line = text[at..].split('\n').next().unwrap_or_default();
                at += line.len() + 1;
                self.line(line.trim(), at > bytes.len())
                    .map_err(|fault| fault.locate(text).below(first_line))?;
            }
            self.lines += 1;
        }
        Ok(())
    }

    fn gap(&mut self, coordinates: usize, lines: usize) {
        if self.gaps.last().is_none_or(|gap| gap.0 != coordinates) {
            self.gaps.push((coordinates, lines));
        }
    }

    /// Any line off the tight path.
    fn line(&mut self, line: &str, is_open: bool) -> Result<(), Fault> {
        // A lone integer is a path number, as in raw_solutions.
        if line.is_empty() || is_count(line) {
            self.gap(self.coordinates.len(), self.lines);
            return Ok(());
        }
        let cut = |fault| match is_open {
            true => Fault::new(line, "the list breaks off in this line").incomplete(),
            false => fault,
        };
        let mut rest = line;
        while !rest.is_empty() && !rest.starts_with(['#', '%']) {
            let (after, re) = part(rest, "a number").map_err(cut)?;
            let (after, im) = part(after, "the imaginary part").map_err(cut)?;
            if self.coordinates.try_reserve(1).is_err() {
                return Err(Fault::general(NO_MEMORY));
            }
            self.coordinates.push(Complex::new(re, im));
            self.open_line = is_open.then(|| line.chars().take(200).collect());
            rest = after.trim_start_matches([';', ' ', '\t']);
        }
        Ok(())
    }

    fn append(&mut self, piece: Result<Self, Error>) -> Result<(), Error> {
        let mut piece = piece.map_err(|error| error.below(self.lines))?;
        for (coordinates, lines) in piece.gaps {
            self.gap(self.coordinates.len() + coordinates, self.lines + lines);
        }
        let room = self.coordinates.try_reserve(piece.coordinates.len());
        room.and(self.gaps.try_reserve(1 << 16))
            .map_err(|_| Error::new(NO_MEMORY))?;
        self.coordinates.append(&mut piece.coordinates);
        self.lines += piece.lines;
        self.open_line = piece.open_line;
        Ok(())
    }

    /// Parses one batch of blocks while the last is appended and the next is read.
    fn extend_in_parallel(&mut self, blocks: &mut Blocks, most: usize) -> Result<(), Error> {
        let size = 8 * rayon::current_num_threads().min(32);
        let (mut batch, mut parsed) = (Vec::new(), Vec::new());
        loop {
            let done = std::mem::take(&mut parsed);
            let parse = |block| Self::parse(&decode::clean(block));
            let (next, pieces) = rayon::join(
                || {
                    done.into_iter().try_for_each(|piece| self.append(piece))?;
                    let size = if self.coordinates.len() > most {
                        0
                    } else {
                        size
                    };
                    blocks.by_ref().take(size).collect::<Result<Vec<_>, _>>()
                },
                || {
                    batch
                        .into_par_iter()
                        .with_max_len(1)
                        .map(parse)
                        .collect::<Vec<_>>()
                },
            );
            (batch, parsed) = (next?, pieces);
            if batch.is_empty() && parsed.is_empty() {
                return Ok(());
            }
        }
    }
}

const NO_MEMORY: &str = "there is not enough memory for the points";

/// One number, and the text after the blanks that must follow it.
fn part<'a>(input: &'a str, what: &str) -> Result<(&'a str, Real), Fault> {
    if input.is_empty() {
        return Err(Fault::new(
            input,
            format!("expected {what}, found the end of the line"),
        ));
    }
    let (rest, number) = number::real(input)?;
    match rest.chars().next() {
        None | Some(' ' | '\t' | ';') => Ok((rest.trim_start(), number)),
        Some(',') if rest.starts_with(", ") => Ok((rest[1..].trim_start(), number)),
        Some(',') => Err(Fault::new(
            rest,
            "write decimals with a point, and blanks between numbers",
        )),
        _ => Err(Fault::expected(rest, "a blank after the number")),
    }
}

fn read(source: &Source, wanted: Wanted) -> Result<Contents, Error> {
    if count_is_blank(source.head()) {
        let cause =
            "the count in the first line is still blank: Bertini has not finished this list";
        return Err(Error::new(cause).incomplete());
    }
    let mut blocks = source.blocks()?;
    let first = decode::clean(blocks.next().transpose()?.unwrap_or_default());
    let line = count_line(&first).ok_or_else(|| Error::new("the first line must be a count"))?;
    let counted = line.trim_end_matches([';', ' ']).parse().ok();
    let counted = counted.filter(|&n| n <= limits::POINTS).ok_or_else(|| {
        let cause = format!("the count is above the limit of {} points", limits::POINTS);
        Fault::new(line, cause).locate(&first)
    })?;
    let body = &onward(&first, line)[line.len()..];
    let mut list = Piece {
        lines: first[..first.len() - body.len()].matches('\n').count(),
        ..Piece::default()
    };
    let expected = wanted
        .dimension()
        .map(|dimension| dimension.saturating_mul(counted));
    // A failure here is not final: the count may be wrong, and each block asks again.
    let _ = list
        .coordinates
        .try_reserve_exact(expected.unwrap_or(0).min(source.size() as usize / 4));
    // Past this, the list is wrong for certain, and enough is read to say how.
    let most = expected.map_or(usize::MAX, |expected| expected.saturating_add(1 << 20));
    list.extend(body)?;
    if source.size() >= PARALLEL_BYTES {
        list.extend_in_parallel(&mut blocks, most)?;
    }
    while let Some(block) = blocks.next().filter(|_| list.coordinates.len() <= most) {
        let room = list.coordinates.capacity() - list.coordinates.len();
        let text = decode::clean(block?);
        match room > 0 {
            true => list.extend(&text)?,
            false => list.append(Piece::parse(&text))?,
        }
    }
    let padded = body.starts_with("    ");
    let mut contents = match wanted {
        Wanted::Parameters(_) => list.into_values(counted)?,
        _ => list.into_points(counted, wanted.dimension())?,
    };
    contents.solver = if padded {
        Solver::Bertini
    } else {
        Solver::Plain
    };
    Ok(contents)
}
