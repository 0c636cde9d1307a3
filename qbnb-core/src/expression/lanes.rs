//! Runs a tape on many points or boxes at once, one in each SIMD lane.

use super::evaluator::Ports;
use super::guard::{Condition, Regularity};
use super::registers::Registers;
use super::tape::Tape;
use crate::arithmetic::{
    Interval, Kernel, Mask, Table, Vector, check_environment, dispatch, dispatch_scalar,
};
use crate::deadline::Pulse;
use crate::error::Error;

/// Vectors in one pass: enough to pay for the interpreter, few enough to stay in the first cache.
const INTERVAL_PASS: usize = 4;
const FLOAT_PASS: usize = 8;

impl Tape {
    /// Evaluates at one point, with the same bits as on lanes. Guards are not checked.
    pub(crate) fn evaluate_floats(
        &self,
        point: &[f64],
        output: impl FnMut(usize, f64),
    ) -> Result<(), Error> {
        struct AtPoint<'a, F>(&'a Tape, &'a [f64], F);

        impl<F: FnMut(usize, f64)> Kernel for AtPoint<'_, F> {
            type Output = Result<(), Error>;

            #[inline(always)]
            fn run<V: Vector>(self) -> Self::Output {
                self.0.evaluate(self.1, self.2)
            }
        }

        dispatch_scalar(AtPoint(self, point, output))
    }

    /// The value at each row of `points`, or NaN where it is undefined, for a tape of order 0.
    pub(crate) fn evaluate_rows(&self, points: &Table, values: &mut Table) -> Result<(), Error> {
        values.reset(1, points.rows());
        dispatch(OnFloats {
            tape: self,
            points,
            values,
            first_row: 0,
            undefined: [0; FLOAT_PASS],
        })
    }

    /// Encloses output k over each row of `inputs` in the interval column `columns(k)` of `outputs`.
    ///
    /// `inputs` has an interval for each variable, or a float if `are_points`.
    pub(crate) fn enclose_rows(
        &self,
        (inputs, are_points): (&Table, bool),
        columns: &[u32],
        outputs: &mut Table,
        regularity: &mut Vec<Regularity>,
    ) -> Result<(), Error> {
        check_environment()?;
        regularity.clear();
        regularity.resize(inputs.rows(), Regularity::default());
        dispatch(OnIntervals {
            tape: self,
            inputs,
            are_points,
            columns,
            outputs,
            regularity,
            first_row: 0,
        })
    }
}

/// A single row gets longer: a search that has stopped still has its best point to confirm.
fn pulse_for(rows: usize) -> Pulse {
    if rows > 1 {
        Pulse::new()
    } else {
        Pulse::patient()
    }
}

/// The first row and the number of vectors of each pass over `rows` rows.
#[inline(always)]
fn passes<V: Vector, const W: usize>(rows: usize) -> impl Iterator<Item = (usize, usize)> {
    let pass = move |first: usize| (first, (rows - first).div_ceil(V::LEN).min(W));
    (0..rows).step_by(V::LEN * W).map(pass)
}

struct OnFloats<'a> {
    tape: &'a Tape,
    points: &'a Table,
    values: &'a mut Table,
    first_row: usize,
    /// For each vector of the pass, the lanes in which a guard failed.
    undefined: [u8; FLOAT_PASS],
}

impl Kernel for OnFloats<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<V: Vector>(mut self) -> Self::Output {
        let (tape, rows) = (self.tape, self.points.rows());
        let mut registers = tape.new_registers::<V, FLOAT_PASS>();
        let mut pulse = pulse_for(rows);
        for (first_row, width) in passes::<V, FLOAT_PASS>(rows) {
            (self.first_row, self.undefined) = (first_row, [0; FLOAT_PASS]);
            tape.pass(&mut registers, width, &mut self, &mut pulse)?;
            for (index, lanes) in self
                .undefined
                .into_iter()
                .enumerate()
                .filter(|&(_, lanes)| lanes != 0)
            {
                for lane in (0..V::LEN).filter(|lane| lanes >> lane & 1 == 1) {
                    self.values
                        .set(first_row + index * V::LEN + lane, 0, f64::NAN);
                }
            }
        }
        Ok(())
    }
}

impl<V: Vector> Ports<V> for OnFloats<'_> {
    #[inline(always)]
    fn input(&self, axis: usize, index: usize) -> V {
        self.points.load(self.first_row + index * V::LEN, axis)
    }

    #[inline(always)]
    fn output(&mut self, _: usize, index: usize, value: V) {
        self.values.store(self.first_row + index * V::LEN, 0, value);
    }

    #[inline(always)]
    fn guard(&mut self, condition: Condition, _: u64, index: usize, value: V) {
        self.undefined[index] |= (!condition.allows(value)).bits();
    }
}

struct OnIntervals<'a> {
    tape: &'a Tape,
    inputs: &'a Table,
    are_points: bool,
    columns: &'a [u32],
    outputs: &'a mut Table,
    regularity: &'a mut [Regularity],
    first_row: usize,
}

impl Kernel for OnIntervals<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<V: Vector>(mut self) -> Self::Output {
        let (tape, rows) = (self.tape, self.inputs.rows());
        let mut kept = Registers::<Interval<V>, INTERVAL_PASS>::new();
        let registers = kept.get(tape.registers);
        let mut pulse = pulse_for(rows);
        for (first_row, width) in passes::<V, INTERVAL_PASS>(rows) {
            self.first_row = first_row;
            tape.pass(registers, width, &mut self, &mut pulse)?;
        }
        Ok(())
    }
}

impl<V: Vector> Ports<Interval<V>> for OnIntervals<'_> {
    #[inline(always)]
    fn input(&self, axis: usize, index: usize) -> Interval<V> {
        let row = self.first_row + index * V::LEN;
        if self.are_points {
            Interval::point(self.inputs.load(row, axis))
        } else {
            self.inputs.load_interval(row, axis)
        }
    }

    #[inline(always)]
    fn output(&mut self, output: usize, index: usize, value: Interval<V>) {
        self.outputs.store_interval(
            self.first_row + index * V::LEN,
            self.columns[output] as usize,
            value,
        );
    }

    #[inline(always)]
    fn guard(&mut self, condition: Condition, variables: u64, index: usize, value: Interval<V>) {
        if condition.is_smooth(value.lo(), value.hi()).all() {
            return;
        }
        let (mut lo, mut hi) = ([0.0; 8], [0.0; 8]);
        value.lo().store(&mut lo);
        value.hi().store(&mut hi);
        let rows = self
            .regularity
            .iter_mut()
            .skip(self.first_row + index * V::LEN);
        for (lane, regularity) in rows.take(V::LEN).enumerate() {
            regularity.note(condition, variables, lo[lane], hi[lane]);
        }
    }
}
