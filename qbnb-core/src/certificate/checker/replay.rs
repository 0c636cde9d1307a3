//! Follows the moves of one part. Each cube is computed from the domain and the moves before it, so
//! the cubes cover the domain if every one of them is closed.

use inari::Interval;

use super::function::Function;
use super::program::between;
use super::reasons::narrow;
use super::verdict::{Rejection, Verified};
use crate::certificate::proof::{Argument, Move, Part};
use crate::cube::Reason;

/// The most boxes that are spent on a move that does not follow from its reason alone.
const REPAIR_BOXES: usize = 200;

/// Checks that `function` has no minimiser below the bound of `part`, which begins on `first_line`.
pub(super) fn check(
    part: &Part,
    function: &mut Function,
    first_line: usize,
    verified: &mut Verified,
) -> Result<(), Rejection> {
    let count = |is_kind: fn(&&Move) -> bool| part.moves.iter().filter(is_kind).count();
    // Without this the moves after a gap would meet the wrong cubes, and hide the cause.
    if count(|step| matches!(step, Move::Close(_)))
        <= count(|step| matches!(step, Move::Split { .. }))
    {
        let line = first_line + part.moves.len();
        return Err(Rejection::MissingCube { line });
    }
    let mut open = vec![function.domain.clone()];
    for (line, step) in (first_line + 1..).zip(&part.moves) {
        let cube = open.pop().ok_or(Rejection::Misplaced { line })?;
        let (argument, kept) = match step {
            Move::Close(argument) => (argument, None),
            Move::Shrink(argument, kept) => {
                let kept: Vec<_> = kept.iter().map(|&edge| Interval::from(edge)).collect();
                if !is_within(&kept, &cube) {
                    return Err(Rejection::Misplaced { line });
                }
                (argument, Some(kept))
            }
            &Move::Split { axis, at } => {
                if !cube[axis].contains(at) {
                    return Err(Rejection::Misplaced { line });
                }
                open.extend(upper_and_lower(cube, axis, at));
                continue;
            }
        };
        let claim = Claim {
            argument,
            level: part.lower_bound,
            kept: kept.as_deref(),
        };
        verified.reasons += 1;
        if claim.remainder(function, cube.clone(), None).is_some() {
            verified.repaired += 1;
            if !claim.holds_piecewise(function, &cube) {
                return Err(Rejection::Unproved {
                    line,
                    reason: argument.reason,
                    lower_bound: part.lower_bound,
                    cube: cube.iter().map(|edge| edge.inf()..=edge.sup()).collect(),
                });
            }
        }
        open.extend(kept);
    }
    // There were more closes than splits, and each found a cube, so none is open.
    Ok(())
}

/// That the minimisers of a cube whose value is below `level` lie in `kept`, or do not exist.
struct Claim<'a> {
    argument: &'a Argument,
    level: f64,
    kept: Option<&'a [Interval]>,
}

impl Claim<'_> {
    /// The box in which the claim is still in doubt after `reason`, or after its own if `None`.
    fn remainder(
        &self,
        function: &mut Function,
        cube: Vec<Interval>,
        reason: Option<Reason>,
    ) -> Option<Vec<Interval>> {
        let own = (self.argument.reason, &self.argument.evidence[..]);
        let argument = reason.map_or(own, |reason| (reason, &[]));
        let rest = narrow(function, &cube, self.level, argument)?;
        let is_settled = self.kept.is_some_and(|kept| is_within(&rest, kept));
        (!is_settled).then_some(rest)
    }

    /// A small branch and bound, for derivatives that another release wrote in another form.
    fn holds_piecewise(&self, function: &mut Function, cube: &[Interval]) -> bool {
        use Reason::{MeanValue, Monotonicity, Qbnb2, Value};
        let reasons = [
            None,
            Some(Value),
            Some(Monotonicity),
            Some(MeanValue),
            Some(Qbnb2),
        ];
        let mut pieces = vec![cube.to_vec()];
        for _ in 0..REPAIR_BOXES {
            let Some(piece) = pieces.pop() else { break };
            let narrowed = |piece, reason| self.remainder(function, piece, reason);
            if let Some(rest) = reasons.into_iter().try_fold(piece, narrowed) {
                let share = |&i: &usize| rest[i].rad() / cube[i].rad().max(f64::MIN_POSITIVE);
                let axes = (0..rest.len()).max_by(|a, b| share(a).total_cmp(&share(b)));
                let axis = axes.unwrap_or(0);
                let at = rest[axis].mid();
                pieces.extend(upper_and_lower(rest, axis, at));
            }
        }
        pieces.is_empty()
    }
}

fn is_within(inner: &[Interval], outer: &[Interval]) -> bool {
    inner.iter().zip(outer).all(|(a, &b)| a.subset(b))
}

/// The halves of `cube` on either side of `at`, which lies on its edge along `axis`.
fn upper_and_lower(cube: Vec<Interval>, axis: usize, at: f64) -> [Vec<Interval>; 2] {
    let (edge, mut halves) = (cube[axis], [cube.clone(), cube]);
    (halves[0][axis], halves[1][axis]) = (between(at, edge.sup()), between(edge.inf(), at));
    halves
}
