//! Seeded clouds, and their optima by trying every matching or assignment.

use nalgebra::{DMatrix, DVector};
use qbnb_problems::cloud::Cloud;
use rand_mt::Mt;

/// `size` points, uniform in [-1, 1] on each axis.
pub fn random(seed: u32, size: usize, dimension: usize) -> Cloud {
    let mut random = Mt::new(seed);
    let mut coordinate = |_| f64::from(random.next_u32()) / 2_f64.powi(31) - 1.0;
    Cloud::new((0..size).map(|_| (0..dimension).map(&mut coordinate).collect::<Vec<_>>())).unwrap()
}

/// `cloud` with every coordinate x replaced by `scale` x + `offset`.
pub fn rescaled(cloud: &Cloud, scale: f64, offset: f64) -> Cloud {
    let point = |point: &[f64]| point.iter().map(|x| scale * x + offset).collect::<Vec<_>>();
    Cloud::new(cloud.points().map(point)).unwrap()
}

/// Every list of `length` indices below `choices`.
fn lists(length: usize, choices: usize) -> impl Iterator<Item = Vec<usize>> {
    let digits = move |code: usize| {
        (0..length as u32)
            .map(|place| code / choices.pow(place) % choices)
            .collect()
    };
    (0..choices.pow(length as u32)).map(digits)
}

/// The points as columns, less their mean.
fn centred(points: &[&[f64]]) -> DMatrix<f64> {
    let matrix = DMatrix::from_fn(points[0].len(), points.len(), |axis, index| {
        points[index][axis] - points[0][axis]
    });
    let mean: DVector<f64> = matrix.column_mean();
    DMatrix::from_fn(matrix.nrows(), matrix.ncols(), |axis, index| {
        matrix[(axis, index)] - mean[axis]
    })
}

/// The least mean squared distance of a rigid motion for one matching, by Kabsch's singular values.
pub fn matching_cost(source: &Cloud, target: &Cloud, partners: &[usize]) -> f64 {
    let partners: Vec<_> = partners
        .iter()
        .map(|&index| target.points().nth(index).unwrap())
        .collect();
    let (p, q) = (
        centred(&source.points().collect::<Vec<_>>()),
        centred(&partners),
    );
    let moments = &p * q.transpose();
    let singular = moments.singular_values();
    let reflection = if moments.determinant() < 0.0 {
        2.0 * singular.min()
    } else {
        0.0
    };
    (p.norm_squared() + q.norm_squared() - 2.0 * (singular.sum() - reflection))
        / source.size() as f64
}

pub fn best_registration(source: &Cloud, target: &Cloud, bijective: bool) -> f64 {
    let is_allowed =
        |list: &Vec<usize>| !bijective || (0..list.len()).all(|index| list.contains(&index));
    let matchings = lists(source.size(), target.size()).filter(is_allowed);
    matchings
        .map(|partners| matching_cost(source, target, &partners))
        .fold(f64::INFINITY, f64::min)
}

/// The mean squared distance from each point to the mean of those with its label.
pub fn clustering_cost(cloud: &Cloud, labels: &[usize]) -> f64 {
    let scatter = |cluster| {
        let members = cloud
            .points()
            .zip(labels)
            .filter(|&(_, &label)| label == cluster);
        let members: Vec<_> = members.map(|(point, _)| point).collect();
        if members.is_empty() {
            0.0
        } else {
            centred(&members).norm_squared()
        }
    };
    (0..=*labels.iter().max().unwrap())
        .map(scatter)
        .sum::<f64>()
        / cloud.size() as f64
}

pub fn best_clustering(cloud: &Cloud, clusters: usize) -> f64 {
    lists(cloud.size(), clusters)
        .map(|labels| clustering_cost(cloud, &labels))
        .fold(f64::INFINITY, f64::min)
}

/// The mean squared distance from each point of `from` to its partner in `to`.
pub fn mean_square(from: &Cloud, to: &Cloud, partners: &[usize]) -> f64 {
    let pairs = from
        .points()
        .zip(partners)
        .flat_map(|(p, &index)| p.iter().zip(to.points().nth(index).unwrap()));
    pairs.map(|(p, q)| (p - q).powi(2)).sum::<f64>() / from.size() as f64
}

/// Asserts that the bounds of `solution` hold `minimum`, up to rounding in values of size `scale`².
#[track_caller]
pub fn assert_encloses(solution: &qbnb_core::Solution, minimum: f64, scale: f64) {
    let rounding = 1e-12 * scale * scale;
    assert!(
        solution.lower_bound() <= minimum + rounding,
        "{minimum} against {solution}"
    );
    assert!(
        solution.upper_bound() >= minimum - rounding,
        "{minimum} against {solution}"
    );
}
