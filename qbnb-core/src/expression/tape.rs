//! A straight-line program over a few registers.

use super::guard::Condition;
use crate::arithmetic::{Binary, Interval, Unary};

/// The index of a register.
pub(super) type Register = u32;

/// The index of a constant in its tape.
pub(super) type ConstantIndex = u32;

/// What an instruction computes. The fused ones round each step, as the separate ones would.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Input(u32),
    Constant(ConstantIndex),
    Add(Register, Register),
    Sub(Register, Register),
    Mul(Register, Register),
    Neg(Register),
    Square(Register),
    /// 1 / a, apart from `Unary` so that it is computed in line.
    Recip(Register),
    /// a + c.
    Shift(Register, ConstantIndex),
    /// c - a.
    Reflect(Register, ConstantIndex),
    /// c·a, for c > 0.
    Scale(Register, ConstantIndex),
    /// -(c·a), for c > 0.
    ScaleNeg(Register, ConstantIndex),
    /// a + c·b, for c > 0.
    AddScaled(Register, Register, ConstantIndex),
    /// a - c·b, for c > 0.
    SubScaled(Register, Register, ConstantIndex),
    /// a + b·c.
    AddProduct(Register, Register, Register),
    /// a + b².
    AddSquare(Register, Register),
    /// a + (b + c)².
    AddShiftedSquare(Register, Register, ConstantIndex),
    Unary(Unary, Register),
    Binary(Binary, Register, Register),
    /// Reports the target register to the guard of this index.
    Guard(u32),
    /// Reports the target register as the output of this index.
    Output(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) operation: Operation,
    pub(super) target: Register,
}

/// A real constant, for floats and for intervals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Constant {
    pub(super) nearest: f64,
    pub(super) enclosure: Interval,
}

/// The derivatives of one order of a formula, ready to run in any arithmetic.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    pub(super) instructions: Vec<Instruction>,
    pub(super) constants: Vec<Constant>,
    /// Each guard's condition, and the variables that it concerns.
    pub(super) guards: Vec<(Condition, u64)>,
    pub(super) registers: usize,
    /// The axes of each output, as in `Derivatives::entries`.
    pub(super) outputs: Vec<[u32; 3]>,
}

impl Tape {
    /// The number of instructions.
    pub(crate) fn len(&self) -> usize {
        self.instructions.len()
    }

    /// The memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.instructions[..])
            + size_of_val(&self.constants[..])
            + size_of_val(&self.guards[..])
            + size_of_val(&self.outputs[..])
    }

    /// The axes by which each output is differentiated. Derivatives that vanish have no output.
    pub(crate) fn outputs(&self) -> &[[u32; 3]] {
        &self.outputs
    }
}
