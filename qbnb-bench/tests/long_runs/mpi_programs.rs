//! Programs that use the library on real ranks. Each test starts itself on every rank.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, panic, thread};

use mpi::Threading;
use mpi::traits::CommunicatorCollectives;
use qbnb_core::{BlackBox, Error, Mpi, SolveError, Solver, Status, Transport};
use tempfile::tempdir;

use crate::mpi::mpirun;

/// Runs `program` on each of `ranks` ranks, by starting the calling test again under `mpirun`.
fn on_ranks(ranks: usize, program: impl FnOnce()) {
    if env::var_os("OMPI_COMM_WORLD_SIZE").is_some() {
        return program();
    }
    let (directory, this) = (tempdir().unwrap(), env::current_exe().unwrap());
    let arguments = format!("--exact {}", thread::current().name().unwrap());
    let output = mpirun(&directory, ranks, this.to_str().unwrap(), &arguments)
        .output()
        .unwrap();
    let passes = String::from_utf8_lossy(&output.stdout)
        .matches("1 passed")
        .count();
    assert!(output.status.success() && passes == ranks, "{output:?}");
}

/// Finds that the minimum of sin x + cos y is -2, and calls `watch` at each evaluation.
fn solve_watched(world: &Mpi, threads: usize, watch: impl Fn() + Sync) -> Result<(), SolveError> {
    let function = BlackBox::new([0.0..=6.0, 0.0..=6.0], |x| {
        watch();
        x[0].sin() + x[1].cos()
    })?;
    let solver = Solver::with_curvature(2000.0).threads(threads);
    let solution = solver.transport(world.clone()).minimize(&function)?;
    assert_eq!(solution.status(), Status::Converged);
    assert!(solution.lower_bound() <= -2.0 && -2.0 <= solution.upper_bound());
    Ok(())
}

fn solve(world: &Mpi) -> Result<(), SolveError> {
    solve_watched(world, 1, || {})
}

#[track_caller]
fn assert_cut_off(outcome: Result<(), SolveError>, cause: &str) {
    let error = outcome.unwrap_err();
    assert!(
        matches!(error.cause(), Error::Transport(_)) && error.to_string().contains(cause),
        "{error}"
    );
}

fn in_pieces(bytes: usize) -> Mpi {
    let bytes = NonZeroUsize::new(bytes).unwrap();
    Mpi::world().unwrap().with_piece_size(bytes)
}

#[test]
fn a_rank_that_returns_early_does_not_leave_the_others_waiting() {
    on_ranks(3, || {
        let world = Mpi::world().unwrap();
        solve(&world).unwrap();
        if world.rank() != 1 {
            assert_cut_off(solve(&world), "rank 1 has left");
        }
    });
}

#[test]
fn messages_arrive_whole_while_some_ranks_have_nothing_to_send_or_receive() {
    on_ranks(3, || {
        let world = in_pieces(7);
        // The length of the message from each rank to each.
        for lengths in [
            [[0; 3]; 3],
            [[0, 0, 0], [30, 0, 0], [0, 0, 0]],
            [[1, 1, 1], [1, 1, 22], [1, 1, 1]],
            [[7, 14, 15], [0, 8, 6], [100, 0, 21]],
        ] {
            let message = |from: usize, to: usize| -> Vec<u8> {
                let bytes = 0..lengths[from][to];
                bytes.map(|index| (index + 9 * from + to) as u8).collect()
            };
            let outgoing = [0, 1, 2].map(|to| message(world.rank(), to));
            let incoming = world.exchange(&outgoing.each_ref().map(Vec::as_slice));
            let expected = [0, 1, 2].map(|from| message(from, world.rank()));
            assert_eq!(incoming.unwrap(), expected);
        }
    });
}

#[test]
fn a_search_is_shared_and_saved_in_small_pieces() {
    on_ranks(3, || {
        let world = in_pieces(256);
        solve(&world).unwrap();

        let function = BlackBox::new([0.0..=6.0], |x| x[0].sin()).unwrap();
        let solver = Solver::with_curvature(1e12).max_cubes(600);
        let shared = solver.clone().transport(world.clone());
        let (mut search, mut saved) = (shared.start(&function).unwrap(), Vec::new());
        search.run().unwrap();
        search.save(&mut saved).unwrap();
        if world.rank() == 0 {
            let resumed = solver.resume(&function, &saved[..]).unwrap();
            let open = resumed.progress().open_cubes();
            assert!(open > 100 && open == search.progress().open_cubes());
        }
    });
}

#[test]
fn asking_for_the_world_again_joins_the_same_session() {
    on_ranks(2, || {
        let [first, second] = [(); 2].map(|()| Mpi::world().unwrap());
        drop(first);
        solve(&second).unwrap();
        drop(second);
        assert!(matches!(Mpi::world(), Err(Error::Transport(_))));
    });
}

#[test]
fn leaving_is_announced_when_the_program_has_initialised_mpi() {
    on_ranks(3, || {
        let universe = mpi::initialize().unwrap();
        for panics in [false, true] {
            let outcome = panic::catch_unwind(|| {
                let world = Mpi::world().unwrap();
                match world.rank() {
                    1 if panics => panic::resume_unwind(Box::new(())),
                    1 => {}
                    _ => assert_cut_off(solve(&world), "rank 1 has left"),
                }
            });
            assert!(outcome.map_or_else(|cause| cause.is::<()>(), |()| true));
            universe.world().barrier();
        }
        // MPI is still the program's to use, and to finalise while a session lasts.
        let world = Mpi::world().unwrap();
        solve(&world).unwrap();
        drop(universe);
        assert_cut_off(solve(&world), "finalised");
    });
}

#[test]
fn a_funneled_program_searches_on_its_main_thread_alone() {
    on_ranks(2, || {
        let (_universe, granted) = mpi::initialize_with_threading(Threading::Funneled).unwrap();
        assert_eq!(granted, Threading::Funneled);
        let world = Mpi::world().unwrap();
        let elsewhere = thread::scope(|scope| scope.spawn(|| solve(&world)).join());
        assert_cut_off(elsewhere.unwrap(), "Funneled");
        assert!(world.allows_threads());
        solve(&world).unwrap();
    });
}

#[test]
fn a_serialized_program_searches_on_any_thread() {
    on_ranks(2, || {
        let world = Mpi::world().unwrap();
        let elsewhere = thread::scope(|scope| scope.spawn(|| solve(&world)).join());
        elsewhere.unwrap().unwrap();
    });
}

fn search_without_threads() {
    let _universe = mpi::initialize().unwrap();
    let (main, has_strayed) = (thread::current().id(), AtomicBool::new(false));
    let watch = || {
        has_strayed.fetch_or(thread::current().id() != main, Ordering::Relaxed);
    };
    solve_watched(&Mpi::world().unwrap(), 4, watch).unwrap();
    assert!(!has_strayed.into_inner());
}

#[test]
fn a_single_threaded_program_gets_no_threads_on_one_rank() {
    on_ranks(1, search_without_threads);
}

#[test]
fn a_single_threaded_program_gets_no_threads_on_two_ranks() {
    on_ranks(2, search_without_threads);
}
