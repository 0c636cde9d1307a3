//! What the caller asks of a search.

mod settings;
mod transport;

pub(super) use settings::Settings;
pub use transport::Transport;
