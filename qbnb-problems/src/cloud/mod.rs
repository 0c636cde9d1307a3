//! Point clouds, and the problems of the paper's Appendix B that are posed on them.

mod error;
mod points;

pub use error::CloudError;
pub use points::Cloud;
