//! Runs a tape in any [`Number`], which need not be `Copy`, nor know the fused instructions.

use super::tape::{Operation, Tape};
use crate::arithmetic::{Binary, Interval, Number, Unary};
use crate::deadline::Pulse;
use crate::error::Error;

/// What an operation of an unknown type is taken to cost, in operations on floats.
const COST: usize = 16;

impl Tape {
    /// Evaluates at one point, and hands each output to `output`. Guards are not checked.
    pub(crate) fn evaluate_numbers<T: Number>(
        &self,
        point: &[T],
        mut output: impl FnMut(usize, T),
    ) -> Result<(), Error> {
        let mut registers = vec![T::from_constant(Interval::point(0.0)); self.registers];
        let mut pulse = Pulse::new();
        for instruction in &self.instructions {
            pulse.beats(COST)?;
            let value = |register: u32| &registers[register as usize];
            let constant = |index: u32| T::from_constant(self.constants[index as usize].enclosure);
            let scaled = |a: u32, c: u32| value(a).times(&constant(c));
            let square = |x: &T| Unary::Square.apply(x);
            registers[instruction.target as usize] = match instruction.operation {
                Operation::Input(axis) => point[axis as usize].clone(),
                Operation::Constant(c) => constant(c),
                Operation::Add(a, b) => value(a).plus(value(b)),
                Operation::Sub(a, b) => Binary::Sub.apply(value(a), value(b)),
                Operation::Mul(a, b) => value(a).times(value(b)),
                Operation::Neg(a) => Unary::Neg.apply(value(a)),
                Operation::Square(a) => square(value(a)),
                Operation::Recip(a) => Unary::Recip.apply(value(a)),
                Operation::Shift(a, c) => value(a).plus(&constant(c)),
                Operation::Reflect(a, c) => Binary::Sub.apply(&constant(c), value(a)),
                Operation::Scale(a, c) => scaled(a, c),
                Operation::ScaleNeg(a, c) => Unary::Neg.apply(&scaled(a, c)),
                Operation::AddScaled(a, b, c) => value(a).plus(&scaled(b, c)),
                Operation::SubScaled(a, b, c) => Binary::Sub.apply(value(a), &scaled(b, c)),
                Operation::AddProduct(a, b, c) => value(a).plus(&value(b).times(value(c))),
                Operation::AddSquare(a, b) => value(a).plus(&square(value(b))),
                Operation::AddShiftedSquare(a, b, c) => {
                    value(a).plus(&square(&value(b).plus(&constant(c))))
                }
                Operation::Unary(operation, a) => operation.apply(value(a)),
                Operation::Binary(operation, a, b) => operation.apply(value(a), value(b)),
                Operation::Guard(_) => continue,
                Operation::Output(index) => {
                    output(index as usize, value(instruction.target).clone());
                    continue;
                }
            };
        }
        Ok(())
    }
}
