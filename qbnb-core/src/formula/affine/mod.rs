//! Affine arithmetic over a formula.

mod form;
mod symbols;

use self::form::{Form, reach, size_of_all, widened};
use self::symbols::Symbols;
use super::steps::{Formula, Step};
use crate::arithmetic::{Interval, Vector};
use crate::deadline::Pulse;
use crate::error::Error;

/// The most terms that the forms may have at one time, which is 64 MiB on eight lanes.
const MAX_TERMS: usize = 1 << 20;
/// The slot of a form that is always zero. It stands in for a missing operand.
const ZERO: usize = 0;

/// Encloses steps of a formula between parallel planes, with one box in each lane of `V`. It is
/// rigorous under rounding.
///
/// Each value is an affine form: a sum of multiples of unknowns in [-1, 1]. Each variable has one,
/// and so has the error of each value that is read twice. Errors then cancel as the values do, which
/// keeps an enclosure narrow along a recurrence, where intervals grow exponentially.
///
/// ```
/// use qbnb_core::formula::AffineForms;
/// use qbnb_core::{Problem, Traced};
///
/// // A hundred steps of a damped pendulum, which comes to rest.
/// let step = |[old, new]: [Traced; 2], _| [new, 1.5 * new - 0.7 * old.sin()];
/// let problem = Problem::trace([0.3..=0.4], |x| (0..100).fold([x[0]; 2], step)[1])?;
/// let (formula, edges) = (problem.formula()?, problem.domain().edges());
///
/// let mut forms = AffineForms::new(formula, [formula.root()])?;
/// let range = forms.enclose(edges)?[0].range();
/// assert!(range.magnitude() < 1e-6);
/// assert!(problem.value(edges)?.width() > 1e15);
/// # Ok::<(), qbnb_core::Error>(())
/// ```
#[derive(Debug)]
pub struct AffineForms<'a, V = f64> {
    formula: &'a Formula,
    outputs: Vec<usize>,
    /// How often each step is read, and how many of those reads are still to come.
    reads: Vec<u32>,
    reads_left: Vec<u32>,
    /// The index of each step's form, while it is needed.
    slots: Vec<u32>,
    forms: Vec<Form<V>>,
    free: Vec<usize>,
    enclosures: Vec<LinearEnclosure<V>>,
    pulse: Pulse,
}

/// A step over a box with middle c. Where the formula is defined, the step lies in
/// `rest + Σ slopes[i]·(xᵢ - cᵢ)`, and in `range`.
#[derive(Clone, Debug)]
pub struct LinearEnclosure<V = f64> {
    slopes: Vec<V>,
    rest: Interval<V>,
    range: Interval<V>,
}

impl<V: Vector> LinearEnclosure<V> {
    /// A finite factor for each variable.
    #[must_use]
    #[inline(always)]
    pub fn slopes(&self) -> &[V] {
        &self.slopes
    }

    /// Encloses the step less the linear terms, which are measured from each edge's
    /// [midpoint](Interval::midpoint).
    #[must_use]
    #[inline(always)]
    pub fn rest(&self) -> Interval<V> {
        self.rest
    }

    /// Encloses the step. It is no wider than its interval value.
    #[must_use]
    #[inline(always)]
    pub fn range(&self) -> Interval<V> {
        self.range
    }

    #[inline(always)]
    fn set(&mut self, form: &Form<V>, edges: &[Interval<V>]) {
        let zero = V::splat(0.0);
        let (variables, errors) = form.terms().split_at(edges.len().min(form.terms().len()));
        let mut unknown = size_of_all(errors);
        self.slopes.clear();
        for (&term, &edge) in variables.iter().zip(edges) {
            // xᵢ - cᵢ = r·εᵢ, so term·εᵢ = slope·(xᵢ - cᵢ) + (term - slope·r)·εᵢ for any slope.
            let slope = term / reach(edge);
            let slope = V::select(slope.abs().le(V::splat(f64::MAX)), slope, zero);
            let missed = Interval::point(term) - Interval::point(reach(edge)).scale(slope);
            unknown = unknown.add_up(missed.magnitude());
            self.slopes.push(slope);
        }
        self.slopes.resize(edges.len(), zero);
        (self.rest, self.range) = (widened(form.rest(), unknown), form.range());
    }
}

impl<'a, V: Vector> AffineForms<'a, V> {
    /// Scratch space to enclose the steps `outputs` of `formula`, which serves any number of boxes.
    ///
    /// # Errors
    /// If an output is not the index of a step.
    #[inline(always)]
    pub fn new(
        formula: &'a Formula,
        outputs: impl IntoIterator<Item = usize>,
    ) -> Result<Self, Error> {
        let outputs: Vec<usize> = outputs.into_iter().collect();
        let reads = count_reads(formula, &outputs)?;
        let mut zero = Form::new();
        zero.set_range(Interval::point(V::splat(0.0)));
        let nothing_known = LinearEnclosure {
            slopes: Vec::new(),
            rest: Interval::entire(),
            range: Interval::entire(),
        };
        Ok(Self {
            formula,
            enclosures: vec![nothing_known; outputs.len()],
            outputs,
            reads_left: reads.clone(),
            slots: vec![0; reads.len()],
            reads,
            forms: vec![zero],
            free: Vec::new(),
            pulse: Pulse::new(),
        })
    }

    /// Encloses each output over the box with these `edges`.
    ///
    /// # Errors
    /// If `edges` has the wrong dimension, if too many values are needed at once, or at the
    /// [deadline](crate::Deadline).
    #[inline(always)]
    pub fn enclose(&mut self, edges: &[Interval<V>]) -> Result<&[LinearEnclosure<V>], Error> {
        Error::check_dimension(self.formula.dimension(), edges.len())?;
        self.reads_left.copy_from_slice(&self.reads);
        self.free.clear();
        for slot in (ZERO + 1..self.forms.len()).rev() {
            self.release(slot);
        }
        let mut symbols = Symbols::of_variables(edges.len());
        for (index, &step) in self.formula.steps().iter().enumerate() {
            if self.reads[index] == 0 {
                continue;
            }
            self.pulse.beats(1 + symbols.count() / 8)?;
            let slot = self.take_slot(symbols.count())?;
            self.slots[index] = slot as u32;
            self.forms[slot].assign_to(index);
            self.compute(step, slot, edges);
            for operand in step.operands() {
                self.reads_left[operand] -= 1;
                if self.reads_left[operand] == 0 {
                    self.release(self.slots[operand] as usize);
                }
            }
            // The error of a value that is read once can cancel with nothing.
            if self.reads[index] > 1 && !matches!(step, Step::Variable(_)) {
                symbols.name_rest(&mut self.forms, slot);
            }
        }
        for (enclosure, &output) in self.enclosures.iter_mut().zip(&self.outputs) {
            enclosure.set(&self.forms[self.slots[output] as usize], edges);
        }
        Ok(&self.enclosures)
    }

    /// Writes the form of `step` into `slot`, which none of its operands has.
    #[inline(always)]
    fn compute(&mut self, step: Step, slot: usize, edges: &[Interval<V>]) {
        let (before, rest) = self.forms.split_at_mut(slot);
        let (result, after) = rest.split_at_mut(1);
        let form_in = |other: usize| {
            before
                .get(other)
                .unwrap_or_else(|| &after[other - slot - 1])
        };
        let form_of = |operand: usize| form_in(self.slots[operand] as usize);
        let (linear, a, b) = match step {
            Step::Constant(value) => return result[0].set_range(Interval::splat(value)),
            Step::Variable(axis) => {
                result[0].set_range(edges[axis]);
                return result[0].name_rest(axis);
            }
            Step::Unary(operation, a) => {
                let a = form_of(a);
                (operation.linearise(a.range()), a, form_in(ZERO))
            }
            Step::Binary(operation, a, b) => {
                let (a, b) = (form_of(a), form_of(b));
                (operation.linearise(a.range(), b.range()), a, b)
            }
        };
        result[0].set_result(linear, a, b);
    }

    #[inline(always)]
    fn take_slot(&mut self, symbols: usize) -> Result<usize, Error> {
        if (self.forms.len() - self.free.len()) * (symbols + 1) > MAX_TERMS {
            return Err(Error::TooLarge {
                what: "terms in the affine forms that it needs at one time",
                limit: MAX_TERMS,
            });
        }
        if let Some(slot) = self.free.pop() {
            return Ok(slot);
        }
        self.forms.push(Form::new());
        Ok(self.forms.len() - 1)
    }

    /// A form without terms takes no part in condensing.
    #[inline(always)]
    fn release(&mut self, slot: usize) {
        self.forms[slot].set_range(Interval::entire());
        self.free.push(slot);
    }
}

/// How often each step is read on the way to `outputs`, each of which counts as a read.
fn count_reads(formula: &Formula, outputs: &[usize]) -> Result<Vec<u32>, Error> {
    let mut reads = vec![0; formula.steps().len()];
    for &output in outputs {
        let refusal = || Error::invalid_setting("output", output as f64, "the index of a step");
        *reads.get_mut(output).ok_or_else(refusal)? += 1;
    }
    for (index, step) in formula.steps().iter().enumerate().rev() {
        if reads[index] > 0 {
            step.operands().for_each(|operand| reads[operand] += 1);
        }
    }
    Ok(reads)
}
