//! The ways a computation can be refused.

/// A refusal, worded for the user: the TypeScript layer shows the message as it is.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// An option cannot be honoured.
    #[error("{0}")]
    Option(String),
    /// The data cannot be used.
    #[error("{0}")]
    Data(String),
    /// A saved state does not fit its model.
    #[error("{0}")]
    State(String),
    /// The two sides of the WebAssembly boundary disagree: a fault of ours.
    #[error("{0}")]
    Internal(String),
    /// The caller no longer wants the result.
    #[error("The call was aborted.")]
    Aborted,
}

impl Error {
    /// The `code` of the matching `VolcastError`.
    pub fn code(&self) -> &'static str {
        match self {
            Error::Option(_) => "INVALID_OPTION",
            Error::Data(_) => "INVALID_DATA",
            Error::State(_) => "INVALID_MODEL",
            Error::Internal(_) => "INTERNAL",
            Error::Aborted => "ABORTED",
        }
    }
}

pub type Result<T> = std::result::Result<T, Error>;
