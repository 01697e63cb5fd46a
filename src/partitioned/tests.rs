//! The steps are driven here as the Python package drives them, and must give what one process does.

use super::*;
use crate::{Answer, Complex, Points, System};

type List = [Vec<Complex<f64>>];

fn points(list: &List, rows: impl IntoIterator<Item = usize>) -> Points {
    let exact = |z: &Complex<f64>| Complex::new(z.re.into(), z.im.into());
    let all = rows.into_iter().flat_map(|row| list[row].iter().map(exact));
    Points::new(list[0].len(), all.collect()).unwrap()
}

/// The answer by partitions of so many rows, and how many rows the last step needed.
fn by_partitions(job: &Job, f: &System, list: &List, size: usize) -> (Answer, usize) {
    let runner = &Runner::new();
    let input = |rows: &[usize]| Input::new(f.clone(), points(list, rows.iter().copied()));
    let all = Vec::from_iter(0..list.len());
    let each = all
        .chunks(size)
        .map(|rows| survey(runner, job, input(rows)).unwrap().rows);
    let surveyed = Vec::from_iter(each.flatten());

    let mut by_height = all.clone();
    by_height.retain(|&row| surveyed[row].heights.is_some() && surveyed[row].leader == row % size);
    let ends = |row: usize| surveyed[row].heights.unwrap();
    by_height.sort_by(|&a, &b| ends(a)[0].total_cmp(&ends(b)[0]));
    let (mut slabs, mut reach) = (vec![Vec::new()], f64::NEG_INFINITY);
    for row in by_height {
        if slabs[slabs.len() - 1].len() >= size && reach < ends(row)[0] {
            slabs.push(Vec::new());
        }
        reach = reach.max(ends(row)[1]);
        slabs.last_mut().unwrap().push(row);
    }
    slabs.iter_mut().for_each(|slab| slab.sort_unstable());

    let (mut wanted, mut bands) = (marks::ALWAYS, Vec::new());
    let mut probes =
        Vec::from_iter((0..list.len()).filter(|&row| surveyed[row].marks & wanted != 0));
    loop {
        let (mut rows, mut summaries) = (surveyed.clone(), Vec::new());
        for slab in &slabs {
            let known = Vec::from_iter(slab.iter().map(|&row| surveyed[row]));
            let near = points(list, probes.iter().copied());
            let (own, summary) = settle(runner, job, input(slab), &known, &near, &bands).unwrap();
            (slab.iter().zip(own)).for_each(|(&row, settled)| rows[row] = settled);
            summaries.push(summary);
        }
        let chosen = Vec::from_iter((0..list.len()).filter(|&row| rows[row].marks & wanted != 0));
        probes
            .iter()
            .for_each(|&row| rows[row].marks |= marks::PROBED);
        let gathered = Gathered {
            rows: chosen.iter().map(|&row| rows[row]).collect(),
            wanted,
            bands: bands.clone(),
            slabs: summaries,
            length: list.len(),
        };
        match finish(runner, job, input(&chosen), &gathered).unwrap() {
            Finished::Done(report) => return (report.answer, chosen.len()),
            Finished::Needs(more) => {
                wanted = more.wanted;
                probes.extend(more.probes.iter().map(|&k| chosen[k]));
                bands.extend(more.bands);
            }
        }
    }
}

#[test]
fn a_list_in_partitions_has_the_answer_of_one_process() {
    let f = System::parse("variables: x, y\n(x^2 - 2)*(x^2 + 3)\ny*(y - 1)*(y^2 + 5)").unwrap();
    let pair = |square: f64| [1.0, -1.0].map(|sign| Complex::from(square).sqrt() * sign);
    let ys = [[0.0.into(), 1.0.into()], pair(-5.0)].concat();
    let xs = [pair(2.0), pair(-3.0)].concat();
    let roots = Vec::from_iter(xs.iter().flat_map(|&x| ys.iter().map(move |&y| vec![x, y])));
    let (mut random, mut complete, mut spared) = (fastrand::Rng::with_seed(5), 0, 0);
    for case in 0..12 {
        // Some roots are lost, some are repeated, and one row is junk.
        let mut list = roots.clone();
        random.shuffle(&mut list);
        list.truncate(roots.len() - case % 4);
        list.extend_from_within(..3);
        list.push(vec![7.0.into(), 7.0.into()]);
        random.shuffle(&mut list);
        let mut job = Job::default();
        job.conditions
            .extend([None, Some("nonzero"), Some("x != y")][case % 3].map(String::from));
        if case % 2 == 1 {
            (job.algorithm, job.count) = (vec![crate::Algorithm::Krawczyk], true);
        }
        let whole = Runner::new().run_on(&job, f.clone(), points(&list, 0..list.len()));
        let (answer, gathered) = by_partitions(&job, &f, &list, 5);
        assert_eq!(answer, whole.unwrap().answer, "case {case}");
        complete += usize::from(answer.is_exact());
        spared += usize::from(gathered < answer.solutions);
    }
    assert!(complete >= 3 && spared >= 3, "{complete} and {spared}");
}

#[test]
fn slabs_that_overlap_are_refused() {
    let (runner, job) = (&Runner::new(), &Job::default());
    let f = System::parse("variables: x\nx^2 - 4").unwrap();
    let list = [vec![2.0.into()]];
    let input = |rows| Input::new(f.clone(), points(&list, rows));
    let rows = survey(runner, job, input(0..1)).unwrap().rows;
    let (_, slab) = settle(runner, job, input(0..1), &rows, &points(&list, 0..0), &[]).unwrap();
    let ends = |copies| {
        let gathered = Gathered {
            rows: Vec::new(),
            wanted: marks::ALWAYS,
            bands: Vec::new(),
            slabs: vec![slab.clone(); copies],
            length: copies,
        };
        finish(runner, job, input(0..0), &gathered).is_ok()
    };
    // Counted twice, the one root would reach Bézout's bound.
    assert_eq!([1, 2].map(ends), [true, false]);
}

#[test]
fn a_sweep_in_parts_has_the_answer_of_one_process() {
    let (runner, mut job) = (&Runner::new(), Job::default());
    job.sweep = true;
    let f = System::parse("variables: x\nparameters: a\nx^2 - a").unwrap();
    let rows = [
        (2.0, 4.0),
        (-2.0, 4.0),
        (3.0, 9.0),
        (0.0, 0.0),
        (1.0, 1.0),
        (-1.0, 1.0),
    ];
    let list = rows.map(|(x, a)| vec![x.into(), a.into()]);
    let input = |rows: &[usize]| Input::new(f.clone(), points(&list, rows.iter().copied()));
    let (mut totals, parts) = (Vec::new(), [[0, 1, 2], [3, 4, 5]]);
    let reports = loop {
        let found =
            parts.map(|rows| sweep_part(runner, &job, input(&rows), None, totals.clone()).unwrap());
        totals = found[0]
            .0
            .iter()
            .zip(&found[1].0)
            .map(|(a, b)| a + b)
            .collect();
        if let [(_, Some(first)), (_, Some(second))] = found {
            break [first, second];
        }
    };
    let (mut texts, mut kinds) = (Vec::new(), Vec::new());
    for report in reports {
        let own = outcomes(&report.sweep.unwrap());
        kinds.extend(own.1.iter().map(|kind| kind + texts.len()));
        texts.extend(own.0);
    }
    let joined = join_sweep(
        runner,
        &job,
        input(&[0, 2, 3, 4]),
        (&texts, &kinds),
        &totals,
        2,
    );
    let whole = runner.run_input(&job, input(&[0, 1, 2, 3, 4, 5])).unwrap();
    assert_eq!((whole.answer.solutions, whole.answer.missing), (6, Some(1)));
    assert_eq!(joined.unwrap().1, whole.answer);
}
