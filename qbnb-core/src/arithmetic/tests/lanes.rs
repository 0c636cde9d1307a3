//! Runs an operation on every instruction set, and checks that all give the same bits.

use crate::arithmetic::{Arithmetic, Binary, InstructionSet, Interval, Kernel, Unary, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Unary(Unary),
    Binary(Binary),
}

impl Operation {
    #[inline(always)]
    pub fn apply<A: Arithmetic>(self, a: A, b: A) -> A {
        match self {
            Self::Unary(operation) => a.unary(operation),
            Self::Binary(operation) => a.binary(operation, b),
        }
    }
}

/// What an operation gives for a pair of intervals.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub enclosure: Interval,
    /// The float operation, at the lower ends.
    pub float: f64,
}

struct Apply<'a>(Operation, &'a [[Interval; 2]]);

impl Kernel for Apply<'_> {
    type Output = Vec<Outcome>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        for chunk in self.1.chunks(V::LEN) {
            let mut ends = [[0.0; 8]; 4];
            for (lane, [a, b]) in chunk.iter().enumerate() {
                for (row, end) in ends.iter_mut().zip([a.lo(), a.hi(), b.lo(), b.hi()]) {
                    row[lane] = end;
                }
            }
            let a = Interval::between(V::load(&ends[0]), V::load(&ends[1]));
            let b = Interval::between(V::load(&ends[2]), V::load(&ends[3]));
            let enclosure = self.0.apply(a, b);
            enclosure.lo().store(&mut ends[0]);
            enclosure.hi().store(&mut ends[1]);
            self.0.apply(a.lo(), b.lo()).store(&mut ends[2]);
            outcomes.extend((0..chunk.len()).map(|lane| Outcome {
                enclosure: Interval::between(ends[0][lane], ends[1][lane]),
                float: ends[2][lane],
            }));
        }
        outcomes
    }
}

/// The outcome for each case. Agreement with the plain set also shows that lanes are independent.
pub fn on_every_set(operation: Operation, cases: &[[Interval; 2]]) -> Vec<Outcome> {
    let bits = |outcome: &Outcome| {
        let float = (!outcome.float.is_nan()).then_some(outcome.float.to_bits());
        (
            outcome.enclosure.lo().to_bits(),
            outcome.enclosure.hi().to_bits(),
            float,
        )
    };
    let plain = InstructionSet::Plain.run(Apply(operation, cases));
    for set in InstructionSet::available() {
        let outcomes = set.run(Apply(operation, cases));
        assert_eq!(outcomes.len(), cases.len());
        for ((case, found), expected) in cases.iter().zip(&outcomes).zip(&plain) {
            let same = bits(found) == bits(expected);
            assert!(
                same,
                "{operation:?} of {case:?}: {found:?} on {set}, not {expected:?}"
            );
        }
    }
    plain
}
