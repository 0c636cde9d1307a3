//! The interpreter for floats and intervals, alone or on lanes.

use std::cell::Cell;

use super::guard::Condition;
use super::tape::{Constant, Instruction, Operation, Register, Tape};
use crate::arithmetic::{Arithmetic, Interval, Unary};
use crate::deadline::Pulse;
use crate::error::Error;

/// Where a run reads its variables and reports its results, for each of its `width` values.
pub(super) trait Ports<A> {
    fn input(&self, axis: usize, index: usize) -> A;

    fn output(&mut self, output: usize, index: usize, value: A);

    fn guard(&mut self, condition: Condition, variables: u64, index: usize, value: A);
}

impl Tape {
    /// Evaluates at one point, and hands each output to `output`. Guards are not checked.
    #[inline(always)]
    pub(super) fn evaluate<A: Arithmetic>(
        &self,
        point: &[A],
        output: impl FnMut(usize, A),
    ) -> Result<(), Error> {
        struct Plain<'a, A, F>(&'a [A], F);

        impl<A: Copy, F: FnMut(usize, A)> Ports<A> for Plain<'_, A, F> {
            #[inline(always)]
            fn input(&self, axis: usize, _: usize) -> A {
                self.0[axis]
            }

            #[inline(always)]
            fn output(&mut self, output: usize, _: usize, value: A) {
                self.1(output, value);
            }

            #[inline(always)]
            fn guard(&mut self, _: Condition, _: u64, _: usize, _: A) {}
        }

        // Most tapes need few registers, and a local search runs one hundreds of times.
        let (mut few, mut many) = ([[A::constant(0.0, Interval::point(0.0))]; 32], Vec::new());
        if self.registers > few.len() {
            many = self.new_registers();
        }
        let registers = if many.is_empty() {
            &mut few[..]
        } else {
            &mut many
        };
        self.pass(registers, 1, &mut Plain(point, output), &mut Pulse::new())
    }

    /// Scratch space for runs of up to `W` values.
    #[inline(always)]
    pub(super) fn new_registers<A: Arithmetic, const W: usize>(&self) -> Vec<[A; W]> {
        vec![[A::constant(0.0, Interval::point(0.0)); W]; self.registers]
    }

    /// One pass over `width` vectors, which the deadline can break off.
    #[inline(always)]
    pub(super) fn pass<A: Arithmetic, const W: usize>(
        &self,
        registers: &mut [[A; W]],
        width: usize,
        ports: &mut impl Ports<A>,
        pulse: &mut Pulse,
    ) -> Result<(), Error> {
        for instructions in self.instructions.chunks(Pulse::STEPS) {
            self.run(instructions, registers, width, ports);
            pulse.beats(instructions.len())?;
        }
        Ok(())
    }

    /// Runs the next `instructions` on `width` values at once, which share the cost of each dispatch.
    #[inline(always)]
    fn run<A: Arithmetic, const W: usize>(
        &self,
        instructions: &[Instruction],
        registers: &mut [[A; W]],
        width: usize,
        ports: &mut impl Ports<A>,
    ) {
        // Cells, because a target may be an operand. Each register's index is then checked once.
        let (registers, width) = (Cell::from_mut(registers).as_slice_of_cells(), width.min(W));
        let values = |register: Register| registers[register as usize].as_array_of_cells();
        for instruction in instructions {
            let target = values(instruction.target);
            // Sets each value of the target from the values of the named registers.
            macro_rules! set {
                ($($operand:ident),* => $value:expr) => {{
                    $(let $operand = values($operand);)*
                    for index in 0..width {
                        $(let $operand = $operand[index].get();)*
                        target[index].set($value);
                    }
                }};
            }
            macro_rules! with_constant {
                ($c:ident, $($rest:tt)*) => {{
                    let Constant { nearest, enclosure } = self.constants[$c as usize];
                    let $c = A::constant(nearest, enclosure);
                    set!($($rest)*)
                }};
            }
            match instruction.operation {
                Operation::Constant(c) => with_constant!(c, => c),
                Operation::Add(a, b) => set!(a, b => a.plus(b)),
                Operation::Sub(a, b) => set!(a, b => a.minus(b)),
                Operation::Mul(a, b) => set!(a, b => a.times(b)),
                Operation::Neg(a) => set!(a => a.negated()),
                Operation::Square(a) => set!(a => a.squared()),
                Operation::Recip(a) => set!(a => a.unary(Unary::Recip)),
                Operation::Shift(a, c) => with_constant!(c, a => a.plus(c)),
                Operation::Reflect(a, c) => with_constant!(c, a => c.minus(a)),
                Operation::Scale(a, c) => with_constant!(c, a => a.scale_positive(c)),
                Operation::ScaleNeg(a, c) => with_constant!(c, a => a.scale_positive(c).negated()),
                Operation::AddScaled(a, b, c) => {
                    with_constant!(c, a, b => a.plus(b.scale_positive(c)))
                }
                Operation::SubScaled(a, b, c) => {
                    with_constant!(c, a, b => a.minus(b.scale_positive(c)))
                }
                Operation::AddProduct(a, b, c) => set!(a, b, c => a.plus(b.times(c))),
                Operation::AddSquare(a, b) => set!(a, b => a.plus(b.squared())),
                Operation::AddShiftedSquare(a, b, c) => {
                    with_constant!(c, a, b => a.plus(b.plus(c).squared()))
                }
                Operation::Unary(operation, a) => set!(a => a.unary(operation)),
                Operation::Binary(operation, a, b) => set!(a, b => a.binary(operation, b)),
                Operation::Input(axis) => {
                    for (index, value) in target[..width].iter().enumerate() {
                        value.set(ports.input(axis as usize, index));
                    }
                }
                Operation::Output(output) => {
                    for (index, value) in target[..width].iter().enumerate() {
                        ports.output(output as usize, index, value.get());
                    }
                }
                Operation::Guard(guard) => {
                    let (condition, variables) = self.guards[guard as usize];
                    for (index, value) in target[..width].iter().enumerate() {
                        ports.guard(condition, variables, index, value.get());
                    }
                }
            }
        }
    }
}
