//! The table of operations. A request names one as `area.operation`; each area has a file here.

use crate::wire::{self, Bytes, Reader};
use serde::{Deserialize, Serialize};
use volcast_core::error::{Error, Result};
use volcast_core::progress::Progress;

mod bootstrap;
mod diagnose;
mod filter;
mod garch;
mod learn;
mod log_linear;
mod network;
mod rbf;
mod risk;
mod stats;
mod ticks;

fn route(area: &str, request: Request) -> Result<Vec<u8>> {
    match area {
        "bootstrap" => bootstrap::route(request),
        "diagnose" => diagnose::route(request),
        "filter" => filter::route(request),
        "network" => network::route(request),
        "learn" => learn::route(request),
        "garch" => garch::route(request),
        "risk" => risk::route(request),
        "rbf" => rbf::route(request),
        "logLinear" => log_linear::route(request),
        "stats" => stats::route(request),
        "ticks" => ticks::route(request),
        "bundle" => request.run(|requests: Vec<&[u8]>| {
            Ok(requests
                .iter()
                .map(|request| Bytes(answer(request, &[], Progress::SILENT)))
                .collect::<Vec<_>>())
        }),
        _ => request.unknown(),
    }
}

/// One call from JavaScript, with its input still encoded.
pub struct Request<'a> {
    pub operation: &'a str,
    pub progress: Progress<'a>,
    /// Bytes that came beside the input, because they are too many to be encoded with it.
    pub attachment: &'a [u8],
    input: Reader<'a>,
}

impl<'a> Request<'a> {
    /// Decodes the input, runs `work` on it and encodes the result.
    // Engines optimise whole functions, so an operation that is used should not drag in the others.
    #[inline(never)]
    pub fn run<I: Deserialize<'a>, O: Serialize>(
        mut self,
        work: impl FnOnce(I) -> Result<O>,
    ) -> Result<Vec<u8>> {
        Ok(wire::encode(&(None::<()>, work(self.input.read()?)?))?)
    }

    pub fn unknown(self) -> Result<Vec<u8>> {
        Err(Error::Internal(format!("the core has no operation {}", self.operation)))
    }
}

/// Turns a request (the operation's name, then its input) into `[null, output]` or `[code, message]`.
pub fn answer(request: &[u8], attachment: &[u8], progress: Progress) -> Vec<u8> {
    let mut input = Reader::new(request);
    let outcome = input.read::<&str>().map_err(Error::from).and_then(|name| {
        let (area, operation) = name.split_once('.').unwrap_or((name, ""));
        route(area, Request { operation, progress, attachment, input })
    });
    outcome.unwrap_or_else(|error| wire::encode(&(error.code(), error.to_string())).unwrap_or_default())
}
