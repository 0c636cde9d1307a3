//! The mean-value form next to a cusp, a pole or the edge of where the function is defined.

use crate::arithmetic::{Interval, Vector};
use crate::rule::{Batch, Guarantee, Quantity, Reason, Rule, Stage};
use crate::{Error, Problem};

/// The mean-value form along the axes that have a finite derivative, around the section of the cube
/// through its sample on which the others keep their whole range.
///
/// A singularity in some variables then leaves the bound of second order in the rest.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct SectionMeanValue;

impl Stage for SectionMeanValue {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const REASON: Reason = Reason::SectionMeanValue;
    const NEEDS: &'static [Quantity] = &[Quantity::Gradient];

    #[inline(always)]
    fn run<V: Vector>(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
        bound_by_sections(problem, batch)
    }
}

/// Few cubes lie beside a singularity, so they are taken one by one.
fn bound_by_sections(problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
    let (n, gradient) = (batch.dimension(), batch.enclosures(Quantity::Gradient));
    let is_tame =
        |row: usize, axis: usize| gradient.gradient::<f64>(row, axis).magnitude().is_finite();
    let (mut changes, mut sections) = (Vec::new(), Vec::new());
    for row in (0..batch.len()).filter(|&row| !gradient.regularity(row).is_lipschitz()) {
        if !(0..n).any(|axis| is_tame(row, axis)) {
            continue;
        }
        // From any point at which the function is defined, it stays defined and Lipschitz on the way
        // to the section, along which only the tame axes move.
        let mut change = 0.0;
        for axis in 0..n {
            let edge = batch.edge(row, axis);
            let sample = Interval::point(batch.sample(row, axis));
            sections.push(if is_tame(row, axis) { sample } else { edge });
            if is_tame(row, axis) {
                change = change.add_down((gradient.gradient(row, axis) * (edge - sample)).lo());
            }
        }
        changes.push((row, change));
    }
    if changes.is_empty() {
        return Ok(());
    }
    let mut on_sections = Batch::new(batch.domain(), sections.chunks(n))?;
    let values = on_sections.enclose(problem, Quantity::Value)?;
    for (index, (&(row, change), section)) in changes.iter().zip(sections.chunks(n)).enumerate() {
        for edge in section {
            batch.witness(row, &[f64::from(edge.lo() < edge.hi())]);
        }
        batch.raise(row, values.value::<f64>(index).lo().add_down(change));
    }
    Ok(())
}
