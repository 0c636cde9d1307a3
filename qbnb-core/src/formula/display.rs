//! A formula as text.

use std::fmt;

use super::steps::{Formula, Step};
use crate::arithmetic::{Binary, Interval, Unary};

/// A longer part gets a line of its own, so that printing takes linear time and no recursion.
const LONGEST_PART: usize = 60;

/// How tightly a part holds together, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    #[default]
    Atom,
}

/// The text of a step.
#[derive(Clone, Debug, Default)]
struct Part(String, Binding);

impl Part {
    /// The text, in brackets unless it holds together as tightly as `needed`.
    fn within(self, needed: Binding) -> String {
        if self.1 < needed {
            format!("({})", self.0)
        } else {
            self.0
        }
    }
}

/// Prints a line `tN = …` for each step N that is long or read twice, then `f = …`, and then each
/// constraint. The variables are `x0`, `x1` and so on, and an inexact constant is its enclosure.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut reads = vec![0_usize; self.steps().len()];
        let operands = self.steps().iter().flat_map(|step| step.operands());
        let constrained = self.constraints().iter().map(|limit| limit.step());
        for step in operands.chain(constrained).chain([self.root()]) {
            reads[step] += 1;
        }
        let mut parts: Vec<Part> = Vec::with_capacity(reads.len());
        for (index, &step) in self.steps().iter().enumerate() {
            let mut part = describe(step, |operand| match reads[operand] {
                1 => std::mem::take(&mut parts[operand]),
                _ => parts[operand].clone(),
            });
            let is_long = part.0.len() > LONGEST_PART && index != self.root();
            if step.operands().count() > 0 && (reads[index] > 1 || is_long) {
                writeln!(f, "t{index} = {}", part.0)?;
                part = Part(format!("t{index}"), Binding::Atom);
            }
            parts.push(part);
        }
        write!(f, "f = {}", parts[self.root()].0)?;
        for constraint in self.constraints() {
            let (Part(text, _), range) = (&parts[constraint.step()], constraint.range());
            for (relation, end) in [(">=", range.lo()), ("<=", range.hi())] {
                if end.is_finite() {
                    write!(f, "\nwhere {text} {relation} {}", number(end))?;
                }
            }
        }
        Ok(())
    }
}

fn describe(step: Step, mut operand: impl FnMut(usize) -> Part) -> Part {
    use Binding::{Atom, Power, Product, Sum};
    match step {
        Step::Variable(axis) => Part(format!("x{axis}"), Atom),
        Step::Constant(value) => constant(value),
        Step::Unary(operation, a) => {
            let a = operand(a);
            match operation {
                Unary::Neg => Part(format!("-{}", a.within(Power)), Sum),
                Unary::Recip => Part(format!("1 / {}", a.within(Power)), Product),
                Unary::Square => Part(format!("{}^2", a.within(Atom)), Power),
                Unary::Powi(n) => Part(format!("{}^{n}", a.within(Atom)), Power),
                _ => call(operation, &a.0),
            }
        }
        Step::Binary(operation, a, b) => {
            let (a, b) = (operand(a), operand(b));
            let (sign, binding, left, right) = match operation {
                Binary::Add => (" + ", Sum, Sum, Product),
                Binary::Sub => (" - ", Sum, Sum, Product),
                Binary::Mul => (" * ", Product, Product, Power),
                Binary::Div => (" / ", Product, Product, Power),
                Binary::Pow => ("^", Power, Atom, Atom),
                _ => return call(operation, &format!("{}, {}", a.0, b.0)),
            };
            Part(a.within(left) + sign + &b.within(right), binding)
        }
    }
}

fn call(function: impl fmt::Debug, arguments: &str) -> Part {
    let name = format!("{function:?}").to_lowercase();
    Part(format!("{name}({arguments})"), Binding::Atom)
}

fn constant(value: Interval) -> Part {
    if value.lo() < value.hi() {
        let (lo, hi) = (number(value.lo()), number(value.hi()));
        Part(format!("[{lo}, {hi}]"), Binding::Atom)
    } else if value.lo() < 0.0 {
        Part(number(value.lo()), Binding::Sum)
    } else {
        Part(number(value.lo()), Binding::Atom)
    }
}

/// The fewest digits that read back as `value`.
fn number(value: f64) -> String {
    let text = format!("{:?}", value + 0.0);
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}
