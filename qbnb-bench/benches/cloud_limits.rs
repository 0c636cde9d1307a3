//! How long after a time limit or a cancellation each phase of the work on clouds stops.
//!
//! Each row is a run that spends its time in one phase. An argument keeps the rows that contain it.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use qbnb_core::conditional::Conditional;
use qbnb_core::rule::{Batch, Cube, Rule};
use qbnb_core::{Cancellation, Error, Solver, Status};
use qbnb_problems::cloud::{Cloud, KMeans, Registration, SecondOrder};
use rand_mt::Mt;

const POINTS: usize = 400_000;

/// When a run is stopped, in seconds from its start. The worst delay is reported.
const MOMENTS: [f64; 2] = [0.0, 0.7];

#[derive(Clone, Copy)]
enum Stop {
    TimeLimit,
    Cancellation,
}

/// `SecondOrder`, less the work that comes before some phase.
#[derive(Clone, Copy)]
enum StartAt {
    LocalSearch,
    Root,
    Halves,
}

impl<O: Conditional> Rule<O> for StartAt
where
    SecondOrder: Rule<O>,
{
    fn bound(&self, problem: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        match self {
            Self::Halves if cube.depth() == 0 => Ok(0.0),
            _ => SecondOrder.bound(problem, cube),
        }
    }

    fn bound_batch(&self, problem: &O, batch: &mut Batch) -> Result<(), Error> {
        batch.raise_each(|cube| self.bound(problem, cube))
    }

    fn improve(
        &self,
        problem: &O,
        point: &mut [f64],
        tolerance: f64,
    ) -> Result<Option<f64>, Error> {
        match self {
            Self::LocalSearch => SecondOrder.improve(problem, point, tolerance),
            Self::Root => Ok(None),
            // Without an upper bound every distance would come from the tree.
            Self::Halves => Ok(problem.rough_inner(point)?.map(|(_, value)| value)),
        }
    }
}

/// `size` points, each made by `shape` from one that is uniform in [-1, 1]³.
fn cloud<const D: usize>(seed: u32, size: usize, shape: impl Fn([f64; 3]) -> [f64; D]) -> Cloud {
    let mut random = Mt::new(seed);
    let mut coordinate = |()| f64::from(random.next_u32()) / 2_f64.powi(31) - 1.0;
    Cloud::new((0..size).map(|_| shape([(); 3].map(&mut coordinate)))).unwrap()
}

fn surface([x, y, z]: [f64; 3]) -> [f64; 3] {
    [x, 0.6 * y, 0.3 * (3.0 * x + y * y).sin() + 0.01 * z]
}

fn turned_surface(point: [f64; 3]) -> [f64; 3] {
    let [x, y, z] = surface(point);
    [y, z, x]
}

fn closest(source: &Cloud, target: &Cloud) -> Registration {
    Registration::closest_point(source, target).unwrap()
}

/// Prints the worst delay of each kind of stop over the `moments`.
fn row(name: &str, size: usize, moments: &[f64], mut run: impl FnMut(Stop, Duration) -> Duration) {
    let [limit, cancellation] = [Stop::TimeLimit, Stop::Cancellation].map(|stop| {
        let moments = moments.iter().copied().map(Duration::from_secs_f64);
        let delays = moments.map(|moment| run(stop, moment).saturating_sub(moment));
        delays.max().unwrap().as_millis()
    });
    println!("| {name} | {size} | {limit} ms | {cancellation} ms |");
}

/// The time until `minimize_conditional` returns.
fn search<O: Conditional>(problem: &O, rule: StartAt, stop: Stop, moment: Duration) -> Duration
where
    SecondOrder: Rule<O>,
{
    let (solver, switch) = (Solver::new().rule(rule).tolerance(0.0), Cancellation::new());
    let (solver, status) = match stop {
        Stop::TimeLimit => (solver.time_limit(moment), Status::TimeLimit),
        Stop::Cancellation => (solver.cancellation(switch.clone()), Status::Cancelled),
    };
    let started = Instant::now();
    thread::spawn(move || {
        thread::sleep(moment);
        switch.cancel();
    });
    let solution = solver.minimize_conditional(problem).unwrap();
    assert_eq!(solution.status(), status);
    started.elapsed()
}

/// Each run has a `new` problem, so that it finds nothing that an earlier one has worked out.
fn searches<O: Conditional>(name: &str, size: usize, rule: StartAt, new: impl Fn() -> O)
where
    SecondOrder: Rule<O>,
{
    row(name, size, &MOMENTS, |stop, moment| {
        search(&new(), rule, stop, moment)
    });
}

/// Gives the tree of a target of `size` points more time than it needs.
fn wait_for_tree(size: usize) {
    thread::sleep(Duration::from_micros(size as u64));
}

fn trees(name: &str, size: usize) {
    let [source, target] = surfaces(size);
    row(name, size, &[0.0], |stop, moment| {
        let time = search(
            &closest(&source, &target),
            StartAt::LocalSearch,
            stop,
            moment,
        );
        wait_for_tree(size);
        time
    });
}

fn registrations(name: &str, [source, target]: [Cloud; 2], rule: StartAt) {
    searches(name, target.size(), rule, || {
        let problem = closest(&source, &target);
        wait_for_tree(target.size());
        problem
    });
}

fn surfaces(size: usize) -> [Cloud; 2] {
    [cloud(1, size, turned_surface), cloud(2, size, surface)]
}

fn strips(size: usize) -> [Cloud; 2] {
    [
        cloud(1, size, |[x, y, _]| [x, 0.2 * y]),
        cloud(2, size, |[x, y, _]| [0.3 * x, y]),
    ]
}

/// A query of this target visits an eighth of its points.
fn onto_corners(size: usize) -> [Cloud; 2] {
    [
        cloud(1, size, surface),
        cloud(2, size, |point| point.map(f64::signum)),
    ]
}

/// The cubes of so small a source soon get small. Each of its lists is drawn from the whole target.
fn onto_speck(size: usize) -> [Cloud; 2] {
    let speck = cloud(2, size - 1, |point| point.map(|x| 1e-3 * x));
    let target = speck.points().chain([&[1.0; 3][..]]);
    [
        cloud(1, 8, |point| point.map(|x| 2e-3 * x)),
        Cloud::new(target).unwrap(),
    ]
}

/// Ten times the usual size is the largest that is accepted.
fn assignments(name: &str, size: usize) {
    let [source, target] = surfaces(size / 2000);
    let new = || Registration::bijective(&source, &target).unwrap();
    searches(name, source.size(), StartAt::LocalSearch, new);
}

fn k_means(name: &str, size: usize, clusters: usize, rule: StartAt) {
    let cloud = cloud(1, size, surface);
    searches(name, size, rule, || KMeans::new(&cloud, clusters).unwrap());
}

/// Writes `cloud` as binary PLY, which is quickly read.
fn write_binary(path: &Path, cloud: &Cloud) -> io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(
        file,
        "ply\nformat binary_little_endian 1.0\nelement vertex {}",
        cloud.size()
    )?;
    writeln!(
        file,
        "property double x\nproperty double y\nproperty double z\nend_header"
    )?;
    let mut coordinates = cloud.points().flatten();
    coordinates.try_for_each(|x| file.write_all(&x.to_le_bytes()))?;
    // Otherwise the program's first sync would wait for this file too.
    file.into_inner()?.sync_all()
}

/// Stops the program, whose `arguments` name the files, and waits until it has exited.
fn program(arguments: &str, size: usize) {
    let (folder, [source, target]) = (tempfile::tempdir().unwrap(), surfaces(size));
    write_binary(&folder.path().join("a.ply"), &source).unwrap();
    write_binary(&folder.path().join("b.ply"), &target).unwrap();
    // The first is during the reading, and the second after it.
    let moments = [0.02, 0.6 * (size / POINTS) as f64];
    row(&format!("`{arguments}`"), size, &moments, |stop, moment| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_qbnb-bench"));
        command.current_dir(&folder).args(arguments.split(' '));
        if let Stop::TimeLimit = stop {
            command.arg(format!("--time-limit={}", moment.as_secs_f64()));
        }
        let started = Instant::now();
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        if let Stop::Cancellation = stop {
            thread::sleep(moment);
            let interrupt = format!("kill -INT {}", child.id());
            Command::new("sh")
                .args(["-c", &interrupt])
                .status()
                .unwrap();
        }
        assert!(child.wait().unwrap().success());
        started.elapsed()
    });
}

/// Prints the row of this name, for clouds of this size.
type Phase = fn(&str, usize);

const PHASES: [(&str, Phase); 15] = [
    ("k-d tree", trees),
    ("ICP", |name, size| {
        registrations(name, surfaces(size), StartAt::LocalSearch)
    }),
    ("ICP in the plane", |name, size| {
        registrations(name, strips(size), StartAt::LocalSearch)
    }),
    ("ICP onto 8 repeated points", |name, size| {
        registrations(name, onto_corners(size), StartAt::LocalSearch)
    }),
    ("starts", |name, size| {
        registrations(name, surfaces(size), StartAt::Root)
    }),
    ("distance grid", |name, size| {
        registrations(name, surfaces(size), StartAt::Halves)
    }),
    ("shortlists", |name, size| {
        registrations(name, onto_speck(size), StartAt::Halves)
    }),
    ("assignment", assignments),
    ("Lloyd, k = 3", |name, size| {
        k_means(name, size, 3, StartAt::LocalSearch)
    }),
    ("Lloyd, k = 85", |name, size| {
        k_means(name, size, 85, StartAt::LocalSearch)
    }),
    ("k-means bounds, k = 85", |name, size| {
        k_means(name, size, 85, StartAt::Root)
    }),
    ("register a.ply b.ply", program),
    ("register a.ply b.ply --json --picture c.svg", program),
    ("register a.ply b.ply --out c.xyz", program),
    (
        "kmeans a.ply -k 85 --json --labels c.txt --picture c.svg",
        program,
    ),
];

fn main() {
    let wanted = env::args().skip(1).find(|word| !word.starts_with('-'));
    println!("| Phase | Points | After a time limit | After a cancellation |\n|---|--:|--:|--:|");
    for (name, phase) in PHASES {
        if wanted.as_ref().is_none_or(|wanted| name.contains(wanted)) {
            phase(name, POINTS);
            phase(name, 10 * POINTS);
        }
    }
}
