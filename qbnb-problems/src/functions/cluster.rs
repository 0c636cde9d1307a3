//! The energy of a cluster of atoms.

use std::ops::RangeInclusive;

use qbnb_core::problem;

/// The energy of a Lennard-Jones cluster: r⁻¹² − 2r⁻⁶ for each pair of atoms at distance r.
///
/// The variables leave out the rigid motions. The first atom is at the origin, the second on the x
/// axis and the third in the xy plane, so n atoms have 3n − 6 variables. The domain leaves out the
/// reflections, and keeps each coordinate within 1.2 of zero, which is room for the best cluster of
/// up to five atoms. The energy is undefined where two atoms meet.
#[problem(domain = coordinate_ranges(atoms))]
pub fn lennard_jones(x: &[f64], atoms: usize) -> f64 {
    let mut positions = vec![[0.0; 3]; atoms];
    for (&coordinate, (atom, axis)) in x.iter().zip(free_coordinates(atoms)) {
        positions[atom][axis] = coordinate;
    }
    let mut energy = 0.0;
    for (i, p) in positions.iter().enumerate() {
        for q in &positions[..i] {
            let square: f64 = p.iter().zip(q).map(|(p, q)| (p - q).powi(2)).sum();
            energy += square.powi(-6) - 2.0 * square.powi(-3);
        }
    }
    energy
}

/// The atom and the axis of each variable.
fn free_coordinates(atoms: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..atoms).flat_map(|atom| (0..atom.min(3)).map(move |axis| (atom, axis)))
}

/// The first four atoms form a tetrahedron, which can be put in the positive octant.
fn coordinate_ranges(atoms: usize) -> impl Iterator<Item = RangeInclusive<f64>> {
    free_coordinates(atoms).map(|(atom, _)| if atom < 4 { 0.0..=1.2 } else { -1.2..=1.2 })
}
