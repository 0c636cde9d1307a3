//! Point clouds, and the problems of the paper's Appendix B that are posed on them.
//!
//! [`Registration`] and [`KMeans`] are minimised by the ordinary solver, with the rule
//! [`SecondOrder`]. Values and tolerances are mean squared distances in the clouds' own units.
//!
//! Of the points that stand for one solution, the rules keep only some: the centres in order along
//! one axis, and the rotation vectors of at most a half turn. So the boxes of
//! [`Solver::minimizers`](qbnb_core::Solver::minimizers) hold every solution, but not every copy of it.
//!
//! ```
//! use qbnb_core::{Solver, Status};
//! use qbnb_problems::cloud::{Cloud, Registration, SecondOrder};
//!
//! let source = Cloud::new([[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]])?;
//! let target = Cloud::new([[9.0, 9.0], [4.0, 5.0], [5.0, 5.0], [5.0, 7.0]])?;
//! let problem = Registration::closest_point(&source, &target)?;
//! let solution = Solver::new().rule(SecondOrder).minimize_conditional(&problem)?;
//!
//! assert_eq!(solution.status(), Status::Converged);
//! assert_eq!(solution.inner(), &[2, 3, 1]);
//! let pose = problem.pose(solution.point())?;
//! assert!(pose.translation().iter().all(|t| (t - 5.0).abs() < 1e-6));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod kmeans;
mod last_try;
mod memo;
mod order;
mod pace;
mod points;
mod registration;
mod rounding;
mod rules;

pub use error::CloudError;
pub use kmeans::KMeans;
pub use points::Cloud;
pub use registration::{Pose, Registration};
pub use rules::{FirstOrder, SecondOrder};
